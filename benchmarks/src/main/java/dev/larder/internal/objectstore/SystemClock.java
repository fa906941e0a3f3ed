package dev.larder.internal.objectstore;

import java.io.InterruptedIOException;
import java.util.concurrent.locks.LockSupport;

/** The machine's own clock, on which a simulated delay really passes. */
final class SystemClock implements NetworkLink.Clock {
  @Override
  public long nanos() {
    return System.nanoTime();
  }

  @Override
  public void sleepUntil(long nanos) throws InterruptedIOException {
    for (long left = nanos - nanos(); left > 0; left = nanos - nanos()) {
      LockSupport.parkNanos(left);
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException("Interrupted during a request to the object store");
      }
    }
  }
}
