"""From a file to text in a known syntax.

`sources` is the way in. It calls `unpacking`, `decoding` and `xml_guard`, which all keep to the `limits`.
"""
