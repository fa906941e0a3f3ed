package dev.larder.spark.internal.index.catalog;

import dev.larder.spark.internal.memo.RecentMap;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The driver's memory of tables' indexes. No result depends on its being fresh, since each part
 * names the version of the file that it is for. So a folder is listed again only when that takes a
 * small share of the time since the last look.
 */
public final class KnownIndexes {
  private static final Logger LOG = LoggerFactory.getLogger(KnownIndexes.class);
  private static final int TIMES_A_LOOK = 2000;
  private static final long LONGEST_NANOS = TimeUnit.MINUTES.toNanos(2);

  /** A local folder with an index is listed for every scan. Nearly all have none. */
  private static final long LOCAL_WITHOUT_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** Soft, as Bloom filters can be large. */
  private final RecentMap<List<Object>, SoftReference<Look>> looks = new RecentMap<>(4096);

  /** A table's indexes and their folder. */
  public record Found(IndexFolder folder, List<Index> indexes) {}

  private record Look(@Nullable Found found, List<String> listing, long validUntil) {}

  /** Null if there are none, or they cannot be read. */
  public @Nullable Found at(Path path, Supplier<Configuration> conf) throws IOException {
    List<Object> key = key(path);
    SoftReference<Look> kept = looks.get(key);
    Look look = kept == null ? null : kept.get();
    if (look == null || System.nanoTime() - look.validUntil >= 0) {
      try {
        look = look(path, conf, look);
      } catch (Throwable e) {
        LOG.warn("Larder uses no index from {}, as it cannot be read: {}", path, e.toString());
        look = new Look(null, List.of(), System.nanoTime() + LONGEST_NANOS);
      }
      looks.put(key, new SoftReference<>(look));
    }
    return look.found;
  }

  /** After a change by this application. */
  public void forget(Path path) throws IOException {
    looks.put(key(path), new SoftReference<>(null));
  }

  private static Look look(Path path, Supplier<Configuration> conf, @Nullable Look last)
      throws IOException {
    Found found = last == null ? null : last.found;
    IndexFolder folder = found == null ? IndexFolder.at(path, conf.get()) : found.folder;
    long start = System.nanoTime();
    List<FileStatus> manifests = folder.list(IndexFolder.MANIFEST);
    long valid = Math.min(LONGEST_NANOS, (System.nanoTime() - start) * TIMES_A_LOOK);
    if ("file".equals(folder.path().toUri().getScheme())) {
      valid = manifests.isEmpty() ? LOCAL_WITHOUT_NANOS : 0;
    }
    List<String> listing =
        manifests.stream()
            .map(file -> file.getPath() + "/" + file.getLen() + "/" + file.getModificationTime())
            .toList();
    if (manifests.isEmpty()) {
      return new Look(null, listing, start + valid);
    } else if (last == null || !listing.equals(last.listing)) {
      found = new Found(folder, List.copyOf(folder.read(manifests).values()));
      for (Index index : found.indexes) {
        index.faults().forEach(fault -> LOG.warn("Larder's index {}: {}", index.name(), fault));
      }
    }
    return new Look(found, listing, start + valid);
  }

  /** What one user may read, another may not. */
  private static List<Object> key(Path path) throws IOException {
    return List.of(path, UserGroupInformation.getCurrentUser());
  }
}
