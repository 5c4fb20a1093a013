"""Why a fact follows, or why an input is inconsistent."""
