"""The BioPortal samples: where they come from, and what owl2dl makes of them."""
