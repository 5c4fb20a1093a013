"""The definitions of Kaminski, Nenov and Cuenca Grau (2014), a file for each. `verdicts` has their tests."""
