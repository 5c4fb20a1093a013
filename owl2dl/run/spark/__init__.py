"""The datalog `engine` on Apache Spark, and its `storage` of triples."""
