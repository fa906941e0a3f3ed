package dev.larder.spark.internal.fill;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.fiber.FiberException;
import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.source.TaskScope;
import dev.larder.spark.internal.table.FillSource;
import dev.larder.spark.internal.table.RowGroupReader;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs an executor's background fills, and remembers the ranges that cannot be filled. */
public final class FillManager {
  private static final Logger LOG = LoggerFactory.getLogger(FillManager.class);
  private static final long LARGE_BYTES = 16 << 20;

  /** What the queue's hash table takes for each key of a job. */
  private static final long QUEUE_BYTES_PER_KEY = 64;

  /** Each takes the memory of one fill, when the tasks need theirs no longer. */
  private static final int MOST_LAST_THREADS = 4;

  private final NodeCache cache;
  private final FillQueue queue;

  /** The ranges that went beyond the fiber format's limits. An entry takes under 200 bytes. */
  private final Cache<Digest, Boolean> unfillable =
      CacheBuilder.newBuilder().maximumSize(4096).build();

  /** Creates a manager that tells a listener when it starts and stops having fills pending. */
  public FillManager(NodeCache cache, Consumer<Boolean> onPendingChanged) {
    this.cache = cache;
    queue = new FillQueue(onPendingChanged);
  }

  /**
   * Fills a range in the background, and then closes the source. While the fill waits it has no
   * claim on the cache.
   */
  public void defer(FillRange range, FillSource source) {
    boolean queued = false;
    try {
      queued = queue.offer(new Job(range, source, TaskScope.current()));
    } finally {
      if (!queued) {
        source.close();
      }
    }
  }

  /**
   * Finishes this executor's own pending fills of a range, on the calling thread if they have not
   * begun.
   *
   * @param allKeys all that the caller reads of the range's row groups
   * @return whether there was such a fill
   */
  public boolean expedite(
      FillRange range, Set<EntryKey> allKeys, long waitMillis, BooleanSupplier stop) {
    return queue.expedite(range.keys(), allKeys, waitMillis, stop);
  }

  /** Holds large fills back for a while, or until {@link #scanEnded}. */
  public void scanStarted() {
    queue.scanStarted();
  }

  public void scanEnded() {
    queue.scanEnded();
  }

  public boolean isUnfillable(FillRange range) {
    return unfillable.size() > 0 && unfillable.getIfPresent(Digest.ofKeys(range.keys())) != null;
  }

  /**
   * Notes a fill's failure. The scan goes on with the stock reader, which reports any real fault.
   */
  public void failed(FillRange range, Throwable cause) {
    if (cause instanceof FiberException) {
      unfillable.put(Digest.ofKeys(range.keys()), true);
    }
    LOG.info("Larder does not cache a part of {}: {}", range.file().location(), cause.toString());
  }

  /** Works on the pending fills until none is left or the time is up. Returns whether none is. */
  public boolean drain(long timeoutMillis) {
    return queue.drain(timeoutMillis);
  }

  /**
   * Finishes what it can of the pending fills when the executor stops, and returns whether that is
   * all.
   */
  public boolean finish(long timeoutMillis) {
    return queue.finish(
        timeoutMillis, Math.min(MOST_LAST_THREADS, Runtime.getRuntime().availableProcessors()));
  }

  /** Tells the listener again whether fills are pending. */
  public void report() {
    queue.report();
  }

  /** Abandons the pending fills. */
  public void close() {
    queue.close();
  }

  private final class Job implements FillQueue.Job {
    private final FillRange range;
    private final FillSource source;
    private final TaskScope scope;
    private final long heldBytes;

    Job(FillRange range, FillSource source, TaskScope scope) {
      this.range = range;
      this.source = source;
      this.scope = scope;
      heldBytes =
          range.heldBytes() + source.heldBytes() + QUEUE_BYTES_PER_KEY * range.keys().size();
    }

    @Override
    public List<EntryKey> keys() {
      return range.keys();
    }

    @Override
    public long heldBytes() {
      return heldBytes;
    }

    @Override
    public boolean isLarge() {
      return range.bytes() >= LARGE_BYTES;
    }

    @Override
    public void run(BooleanSupplier stop) {
      try (source) {
        if (!stop.getAsBoolean()) {
          scope.run(() -> fillSlices(stop));
        }
      } catch (Throwable e) {
        // An error that escaped this thread would take the executor down.
        failed(range, e);
      }
    }

    private void fillSlices(BooleanSupplier stop) {
      for (FillRange slice : FillSlicer.slice(range, source)) {
        if (stop.getAsBoolean()) {
          return;
        }
        try (FillClaims claims = new FillClaims(cache, slice)) {
          if (claims.anyGranted()) {
            fill(slice, claims, stop);
          }
        }
      }
    }

    private void fill(FillRange slice, FillClaims claims, BooleanSupplier stop) {
      try (RowGroupReader reader = source.read(slice.columns(), slice.groups())) {
        Fill fill = new Fill(slice, claims, reader);
        if (fill.complete(stop)) {
          fill.publish();
        }
      }
    }
  }
}
