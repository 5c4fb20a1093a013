"""OWL axioms to normal axioms.

`normalise` is the pass, and `forms` the language that it writes (`normal_text` in a file). `axioms` and `safe_rules`
turn each kind of axiom into inclusions between `concepts`, which `structure` flattens with new `class_names`.
`data_ranges` become sets of values, and `axiom_texts` quote the sources.
`notation` is the text syntax that all stages share.
"""
