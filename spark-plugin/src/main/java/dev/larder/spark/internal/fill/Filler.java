package dev.larder.spark.internal.fill;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.fiber.FiberException;
import dev.larder.spark.internal.memo.Digest;
import dev.larder.spark.internal.memo.RecentMap;
import dev.larder.spark.internal.source.SourceReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts an executor's fills, and sees through those that their tasks leave behind. */
public final class Filler {
  private static final Logger LOG = LoggerFactory.getLogger(Filler.class);

  private static final long LARGE_BYTES = 16 << 20;

  /** The queue has an entry of a hash table for each. */
  private static final long QUEUE_BYTES_PER_KEY = 64;

  private final NodeCache cache;
  private final FillQueue queue;

  /** Stretches that went beyond the format's limits. An entry takes under 200 bytes. */
  private final RecentMap<Digest, Boolean> unfillable = new RecentMap<>(4096);

  /** Creates a filler that tells {@code onBusy} when it starts and stops having fills pending. */
  public Filler(NodeCache cache, Consumer<Boolean> onBusy) {
    queue = new FillQueue(onBusy);
    this.cache = cache;
  }

  /** Starts a fill for a task to drive. The claims are closed if this throws. */
  public Fill start(Stretch stretch, Claims claims, SourceReader source, TaskScope scope) {
    boolean started = false;
    try {
      Fill fill = new Fill(stretch, claims, source, scope);
      started = true;
      return fill;
    } finally {
      if (!started) {
        claims.close();
      }
    }
  }

  /**
   * Fills a stretch behind the query, and then closes the source. While it waits, the fill is only
   * a description: it has no reader, no connection to the source and no claim on the cache.
   */
  public void defer(Stretch stretch, SourceReader source, TaskScope scope) {
    boolean queued = false;
    try {
      source.disconnect();
      queued = queue.offer(new Job(stretch, source, scope));
    } finally {
      if (!queued) {
        source.close();
      }
    }
  }

  /**
   * Finishes this executor's own pending fills of a stretch, if it has any.
   *
   * @param allKeys all that the caller reads of the stretch's row groups
   */
  public boolean hasten(
      Stretch stretch, Set<EntryKey> allKeys, long waitMillis, BooleanSupplier stop) {
    return queue.hasten(stretch.keys(), allKeys, waitMillis, stop);
  }

  /** Tells the fills to keep out of a scan's way, until {@link #scanEnded}. */
  public void scanStarted() {
    queue.scanStarted();
  }

  public void scanEnded() {
    queue.scanEnded();
  }

  public boolean isUnfillable(Stretch stretch) {
    return unfillable.get(Digest.ofKeys(stretch.keys())) != null;
  }

  /** Notes a fill's failure. The scan goes on with Spark's reader, which reports any real fault. */
  public void failed(Stretch stretch, Throwable cause) {
    if (cause instanceof FiberException) {
      unfillable.put(Digest.ofKeys(stretch.keys()), true);
    }
    LOG.info(
        "Larder does not cache a part of {}: {}",
        stretch.file().split().filePath(),
        cause.toString());
  }

  /** Works on the pending fills until none is left or the time is up. Returns whether none is. */
  public boolean drain(long timeoutMillis) {
    return queue.drain(timeoutMillis);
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
    private final Stretch stretch;
    private final SourceReader source;
    private final TaskScope scope;
    private final long heldBytes;

    Job(Stretch stretch, SourceReader source, TaskScope scope) {
      this.stretch = stretch;
      this.source = source;
      this.scope = scope;
      heldBytes =
          stretch.heldBytes() + source.heldBytes() + QUEUE_BYTES_PER_KEY * stretch.keys().size();
    }

    @Override
    public List<EntryKey> keys() {
      return stretch.keys();
    }

    @Override
    public long heldBytes() {
      return heldBytes;
    }

    @Override
    public boolean isLarge() {
      return stretch.bytes() >= LARGE_BYTES;
    }

    @Override
    public void run(BooleanSupplier stop) {
      try (source) {
        if (!stop.getAsBoolean()) {
          scope.call(() -> fillSlices(stop));
        }
      } catch (Throwable e) {
        // An error that escaped this thread would take the executor down.
        failed(stretch, e);
      }
    }

    /** Returns whether it came to the end. */
    private boolean fillSlices(BooleanSupplier stop) {
      try {
        for (Stretch slice : Slices.of(stretch, source)) {
          if (stop.getAsBoolean()) {
            return false;
          }
          fillIfGranted(slice, stop);
        }
        return true;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private void fillIfGranted(Stretch slice, BooleanSupplier stop) {
      Claims claims = new Claims(cache, slice);
      if (claims.anyGranted()) {
        try (Fill fill = start(slice, claims, source, scope)) {
          if (fill.complete(stop)) {
            fill.publish();
          }
        }
      }
    }
  }
}
