package dev.larder.spark.internal.source;

/**
 * A top-level column as a file's footer describes it.
 *
 * @param mostBytes at least its size in any one row group
 * @param isOrcTimestamp whether ORC decodes it in the JVM's time zone, as whatever type it is read
 */
public record FileColumn(String name, long mostBytes, boolean isOrcTimestamp) {}
