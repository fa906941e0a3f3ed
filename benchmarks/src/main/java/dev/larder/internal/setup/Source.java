package dev.larder.internal.setup;

import java.util.Locale;

/** The file system that the queries read their tables from. */
public enum Source {
  /** The tables are read where they were generated. */
  LOCAL,
  /** A copy in a MiniDFSCluster. */
  HDFS,
  /** A copy in an S3 server on loopback, behind a proxy that adds latency. */
  OBJECT_STORE;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
