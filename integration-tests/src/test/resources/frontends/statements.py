"""Runs the statements of a file, one a line, and prints each row's first value."""
import sys

from pyspark.sql import SparkSession

builder = SparkSession.builder
spark = (builder.remote(sys.argv[2]) if len(sys.argv) > 2 else builder).getOrCreate()
with open(sys.argv[1]) as statements:
    for statement in statements:
        for row in spark.sql(statement.rstrip(";\n")).collect():
            print(row[0])
spark.stop()
