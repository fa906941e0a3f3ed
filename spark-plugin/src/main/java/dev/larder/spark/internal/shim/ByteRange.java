package dev.larder.spark.internal.shim;

/** A range of a file's bytes. Hadoop's own class for it is missing from Spark 3.5's client. */
public record ByteRange(long start, int length) {
  public long end() {
    return start + length;
  }
}
