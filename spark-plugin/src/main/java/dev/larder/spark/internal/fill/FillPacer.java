package dev.larder.spark.internal.fill;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/**
 * Keeps the background fill to the processor time that others leave, by pausing it between blocks
 * while more threads want to run than the machine has processors.
 *
 * <p>A low priority would not do. Hadoop's clients start shared threads from whichever thread calls
 * them first, and those would inherit it. A starved thread also holds up every other at a lock or
 * at a safepoint, whereas a paused one holds nothing. It is for one thread.
 */
final class FillPacer {
  private static final long WORK_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  /** On a machine that is always busy, the fill still works for a part of the time. */
  private static final int PAUSES_PER_WORK = 30;

  private static final long LONGEST_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final BooleanSupplier isMachineBusy;
  private final LongSupplier clock;
  private final LongConsumer sleep;
  private long workingSince;

  FillPacer(BooleanSupplier isMachineBusy, LongSupplier clock, LongConsumer sleep) {
    this.isMachineBusy = isMachineBusy;
    this.clock = clock;
    this.sleep = sleep;
    workingSince = clock.getAsLong();
  }

  static FillPacer ofThisMachine() {
    long processors = onlineProcessors();
    return new FillPacer(
        () -> runnableThreads() > processors, System::nanoTime, LockSupport::parkNanos);
  }

  /** Pauses if the machine is busy, unless or until somebody waits for the fill. */
  void giveWay(BooleanSupplier isAwaited) {
    long start = clock.getAsLong();
    if (start - workingSince < WORK_NANOS) {
      return;
    }
    long most = Math.min(LONGEST_PAUSE_NANOS, (start - workingSince) * PAUSES_PER_WORK);
    while (clock.getAsLong() - start < most
        && !isAwaited.getAsBoolean()
        && isMachineBusy.getAsBoolean()) {
      sleep.accept(PAUSE_NANOS);
    }
    workingSince = clock.getAsLong();
  }

  /** How many threads of the whole machine run or wait to, the caller's included. */
  static long runnableThreads() {
    try {
      String counts = read("/proc/loadavg").split(" ", -1)[3];
      return Long.parseLong(counts.substring(0, counts.indexOf('/')));
    } catch (IOException | RuntimeException unknown) {
      return 0;
    }
  }

  /** The JVM counts only the processors that its container may use, and the load is the host's. */
  static long onlineProcessors() {
    try {
      return Math.max(1, read("/proc/stat").lines().filter(l -> l.matches("cpu\\d.*")).count());
    } catch (IOException unknown) {
      return Runtime.getRuntime().availableProcessors();
    }
  }

  private static String read(String file) throws IOException {
    try (InputStream in = new FileInputStream(file)) {
      return new String(in.readAllBytes(), StandardCharsets.US_ASCII);
    }
  }
}
