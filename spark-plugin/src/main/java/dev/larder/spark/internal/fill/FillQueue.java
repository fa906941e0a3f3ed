package dev.larder.spark.internal.fill;

import dev.larder.internal.entry.EntryKey;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The queue of background fills. Its thread takes only the processor time that tasks leave. On a
 * busy executor that is little, so a task that needs the same fibers again takes the job over, and
 * so does an executor that is stopping.
 */
final class FillQueue {
  /** A job that does not fit is dropped; the next miss brings it back. */
  private static final int MAX_JOBS = 4096;

  private static final long MAX_HELD_BYTES = 96L << 20;

  /** A large job waits until no scan has run for this long, but no longer than the limit. */
  private static final long PAUSE_MILLIS = 50;

  private static final long MAX_DELAY_MILLIS = 5000;

  /** One background fill. */
  interface Job {
    List<EntryKey> keys();

    /** The heap that it keeps alive while it waits. */
    long heldBytes();

    /** Whether it is large enough for its garbage and its compilation to slow a query down. */
    boolean isLarge();

    /** Does the work, as far as it is allowed, and frees all it holds. Does not throw. */
    void run(BooleanSupplier stop);
  }

  private final Consumer<Boolean> onPendingChanged;
  private final Deque<Job> waiting = new ArrayDeque<>();

  /** The job, waiting or running, that will fill each key. */
  private final Map<EntryKey, Job> jobs = new HashMap<>();

  private long heldBytes;
  private int unfinished;
  private int scans;
  private long scansStarted;
  private volatile boolean closed;

  /** How many threads wait for a job, which then no longer gives way to others. */
  private final AtomicInteger waiters = new AtomicInteger();

  private @Nullable Thread worker;

  FillQueue(Consumer<Boolean> onPendingChanged) {
    this.onPendingChanged = onPendingChanged;
  }

  /** Tells the listener whether jobs are pending. The lock keeps its news in order. */
  synchronized void report() {
    onPendingChanged.accept(unfinished > 0);
  }

  synchronized void scanStarted() {
    scans++;
    scansStarted++;
  }

  synchronized void scanEnded() {
    if (--scans == 0 && !waiting.isEmpty()) {
      notifyAll();
    }
  }

  /** Queues a job, unless there is no room or other jobs fill all its fibers. */
  synchronized boolean offer(Job job) {
    if (closed
        || waiting.size() == MAX_JOBS
        || heldBytes + job.heldBytes() > MAX_HELD_BYTES
        || jobs.keySet().containsAll(job.keys())) {
      return false;
    }
    job.keys().forEach(key -> jobs.putIfAbsent(key, job));
    heldBytes += job.heldBytes();
    if (++unfinished == 1) {
      report();
    }
    if (job.isLarge()) {
      waiting.addLast(job);
    } else {
      waiting.addFirst(job);
    }
    if (worker == null) {
      worker = startThread("larder-fill", this::work);
    }
    notifyAll();
    return true;
  }

  /**
   * Runs the waiting jobs that fill some of these keys and no others, and waits a while for any
   * that are running.
   *
   * @param allKeys all that the caller reads of the same row groups, cached or not
   * @return whether there was such a job
   */
  boolean expedite(
      List<EntryKey> keys, Set<EntryKey> allKeys, long waitMillis, BooleanSupplier stop) {
    List<Job> running = new ArrayList<>();
    boolean ran = false;
    for (EntryKey key : keys) {
      Job job;
      boolean taken;
      synchronized (this) {
        job = jobs.get(key);
        if (job == null || running.contains(job)) {
          continue;
        }
        taken = allKeys.containsAll(job.keys()) && waiting.remove(job);
        if (!taken && !waiting.contains(job)) {
          running.add(job);
        }
      }
      if (taken) {
        run(job, stop);
        ran = true;
      }
    }
    hurry(() -> running.stream().noneMatch(jobs::containsValue), waitMillis);
    return ran || !running.isEmpty();
  }

  /** Helps with the waiting jobs until none is left or the time is up. Returns whether none is. */
  boolean drain(long timeoutMillis) {
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(timeoutMillis);
    for (Job job; System.nanoTime() - deadline < 0 && (job = poll()) != null; ) {
      run(job, () -> closed || System.nanoTime() - deadline >= 0);
    }
    return hurry(() -> unfinished == 0, millisUntil(deadline));
  }

  /**
   * Has several threads work on the waiting jobs, and returns whether all were done in time. The
   * caller only waits, so that a source which hangs cannot hold it beyond the limit.
   */
  boolean finish(long timeoutMillis, int threads) {
    for (int i = 0; i < threads; i++) {
      startThread("larder-last-fills", () -> drain(timeoutMillis));
    }
    return hurry(() -> unfinished == 0, timeoutMillis);
  }

  /** Abandons what is left. */
  void close() {
    synchronized (this) {
      closed = true;
      notifyAll();
    }
    for (Job job; (job = poll()) != null; ) {
      run(job, () -> true);
    }
  }

  private void work() {
    FillPacer pacer = FillPacer.ofThisMachine();
    BooleanSupplier isAwaited = () -> closed || waiters.get() > 0;
    while (!closed && !Thread.currentThread().isInterrupted()) {
      await(() -> closed || !waiting.isEmpty(), TimeUnit.HOURS.toMillis(1));
      awaitPause();
      Job job = poll();
      if (job != null) {
        run(
            job,
            () -> {
              pacer.giveWay(isAwaited);
              return closed;
            });
      }
    }
  }

  private static Thread startThread(String name, Runnable work) {
    // It must not share the task's inheritable values: a reader may set the current file's name.
    Thread thread = new Thread(null, work, name, 0, false);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private boolean hurry(BooleanSupplier done, long timeoutMillis) {
    waiters.incrementAndGet();
    try {
      return await(done, timeoutMillis);
    } finally {
      waiters.decrementAndGet();
    }
  }

  private synchronized void awaitPause() {
    BooleanSupplier noNeed = () -> closed || waiting.isEmpty() || !waiting.getFirst().isLarge();
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(MAX_DELAY_MILLIS);
    while (await(() -> scans == 0 || noNeed.getAsBoolean(), millisUntil(deadline))) {
      long seen = scansStarted;
      if (await(noNeed, PAUSE_MILLIS) || seen == scansStarted || millisUntil(deadline) <= 0) {
        return;
      }
    }
  }

  private static long millisUntil(long deadline) {
    return TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime());
  }

  private synchronized @Nullable Job poll() {
    return waiting.poll();
  }

  private void run(Job job, BooleanSupplier stop) {
    try {
      job.run(stop);
    } finally {
      synchronized (this) {
        job.keys().forEach(key -> jobs.remove(key, job));
        heldBytes -= job.heldBytes();
        if (--unfinished == 0) {
          report();
        }
        notifyAll();
      }
    }
  }

  private synchronized boolean await(BooleanSupplier done, long timeoutMillis) {
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(timeoutMillis);
    try {
      while (!done.getAsBoolean()) {
        long left = deadline - System.nanoTime();
        if (left <= 0) {
          return false;
        }
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
