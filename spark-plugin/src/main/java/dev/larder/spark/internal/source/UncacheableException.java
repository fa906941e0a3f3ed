package dev.larder.spark.internal.source;

import java.io.IOException;

/** A file is sound but must be left to Spark's reader. The message says why, starting with "it". */
public final class UncacheableException extends IOException {
  private static final long serialVersionUID = 1;

  private boolean isTemporary;

  public UncacheableException(String reason) {
    super(reason);
  }

  static UncacheableException temporary(String reason) {
    UncacheableException exception = new UncacheableException(reason);
    exception.isTemporary = true;
    return exception;
  }

  /** Whether the file is only being changed, so that a later attempt may succeed. */
  public boolean isTemporary() {
    return isTemporary;
  }
}
