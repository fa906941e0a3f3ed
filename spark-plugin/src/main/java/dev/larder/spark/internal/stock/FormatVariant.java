package dev.larder.spark.internal.stock;

import java.io.Serializable;
import org.apache.spark.sql.execution.datasources.FileFormat;
import org.apache.spark.sql.types.StructType;

/**
 * A table format's own subclass of one of Spark's file formats, which finds a query's columns in
 * the files under other names.
 *
 * @param version the table format's name and release
 * @param stored the columns of the read as the reader looks for them in a file. With the version,
 *     they stand for the reader in keys
 */
public record FormatVariant(FileFormat reader, String version, StructType stored)
    implements Serializable {
  FormatVariant withColumns(StructType narrowed) {
    return new FormatVariant(reader, version, narrowed);
  }
}
