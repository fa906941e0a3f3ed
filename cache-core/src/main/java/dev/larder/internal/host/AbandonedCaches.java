package dev.larder.internal.host;

import dev.larder.internal.posix.Descriptor;
import dev.larder.internal.store.pool.IdleFiles;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Expires the entries of this user's embedded caches that nobody hosts. The default folder depends
 * on the release and on the kind of container, so a cache can be left where no host returns.
 */
final class AbandonedCaches {
  private static final Logger LOG = LoggerFactory.getLogger(AbandonedCaches.class);

  private AbandonedCaches() {}

  /** Sweeps on a thread of its own, as a folder may be large or may hang. */
  static void sweepInBackground(List<Path> parents, Duration timeToLive) {
    if (!parents.isEmpty()) {
      Thread thread = new Thread(() -> sweep(parents, timeToLive), "larder-host-sweeper");
      thread.setDaemon(true);
      thread.start();
    }
  }

  /**
   * A short time to live is meant for the caller's own cache, so here it is at least the default.
   */
  static void sweep(List<Path> parents, Duration timeToLive) {
    if (timeToLive.isZero()) {
      return;
    }
    Duration life =
        timeToLive.compareTo(Defaults.TIME_TO_LIVE) > 0 ? timeToLive : Defaults.TIME_TO_LIVE;
    for (Path parent : parents) {
      CacheFolder folder = CacheFolder.ofUser(parent);
      try {
        if (Files.exists(folder.lock()) && isVacant(folder)) {
          expire(folder, Instant.now().minus(life));
        }
      } catch (IOException | RuntimeException e) {
        LOG.debug("Larder leaves the cache in {} as it is", folder.path(), e);
      }
    }
  }

  /** The lock is not kept: a host that starts meanwhile takes a deleted entry for a miss. */
  private static boolean isVacant(CacheFolder folder) throws IOException {
    folder.prepare();
    try (Descriptor lock = Descriptor.openOrCreate(folder.lock())) {
      return lock.tryLock();
    }
  }

  private static void expire(CacheFolder folder, Instant usedBefore) throws IOException {
    try (DirectoryStream<Path> pools =
        Files.newDirectoryStream(folder.path(), CacheFinder.POOL_PREFIX + "*")) {
      for (Path pool : pools) {
        IdleFiles.delete(pool, usedBefore);
      }
    }
  }
}
