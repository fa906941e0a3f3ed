package dev.larder.spark.internal.source;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryReader;
import dev.larder.internal.posix.FileStamp;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.jspecify.annotations.Nullable;

/**
 * Opens the files of one task. While they keep hitting, it looks the next few up together: one
 * round trip for their footers, and one for their fibers.
 *
 * <p>Looking ahead reads no data and reports no failure, and a file's inode is checked again when
 * its turn comes. So a file that is missing, changed or forbidden by then is treated as if nothing
 * had been done. Asking twice is cheap only for local files. Of the files in an object store, only
 * the versions are asked for ahead.
 */
public final class SourceFiles implements AutoCloseable {
  /** A task looks ahead by this many files for each that has hit, so a LIMIT wastes little. */
  private static final int FILES_PER_HIT = 4;

  private static final int MOST_FILES = 32;

  /** Each fiber that is opened ahead takes a descriptor. */
  private static final int MOST_FIBERS = 128;

  /** Reading a larger split takes so long that its round trips do not matter. */
  private static final long SMALL_SPLIT_BYTES = 16 << 20;

  /** The tiny files of a task with fewer splits are cached as any others are. */
  private static final int MANY_SPLITS = 8;

  private final Configuration conf;
  private final FileLocator locator;
  private final VersionsAhead versions;
  private final SourceFormat format;
  private final String namespace;
  private final NodeCache cache;
  private final LongConsumer bytesRead;
  private final IdentityHashMap<PartitionedFile, Ahead> ready = new IdentityHashMap<>();
  private List<PartitionedFile> splits = List.of();
  private Function<SourceFile, List<EntryKey>> fiberKeys = file -> List.of();

  /** The first of the splits that has been neither opened nor looked up. */
  private int next;

  private int hitsInARow;
  private int fibersPerFile = 1;
  private @Nullable SourceFile last;

  /**
   * A file that was looked up ahead.
   *
   * @param stamp taken before the version was asked for, so that while it holds the version does
   */
  private record Ahead(SourceFile file, FileStamp stamp) {}

  /**
   * Creates an opener for one user.
   *
   * @param bytesRead is told of the bytes of footers that were read from the source
   */
  public SourceFiles(
      Configuration conf,
      SourceFormat format,
      String namespace,
      NodeCache cache,
      LongConsumer bytesRead) {
    this(conf, new HadoopLocator(conf, null), format, namespace, cache, bytesRead);
  }

  /** Creates an opener of the files that a table format locates. */
  public SourceFiles(
      Configuration conf,
      FileLocator locator,
      SourceFormat format,
      String namespace,
      NodeCache cache,
      LongConsumer bytesRead) {
    this.locator = locator;
    versions = new VersionsAhead(locator);
    this.conf = conf;
    this.format = format;
    this.namespace = namespace;
    this.cache = cache;
    this.bytesRead = bytesRead;
  }

  /** Announces the splits that will be opened, in order, and the fibers that each will need. */
  public synchronized void expect(
      List<PartitionedFile> coming, Function<SourceFile, List<EntryKey>> keysOfFile) {
    close();
    splits = coming;
    fiberKeys = keysOfFile;
    next = 0;
  }

  /**
   * Asks the source for the version of a split's file, and finds its row groups. The caller calls
   * {@link SourceFile#settle} once it has opened the first reader.
   *
   * @throws IOException if the file must be left to Spark, which will report any fault itself
   */
  @SuppressWarnings("ReferenceEquality") // Spark passes the very splits that were announced.
  public synchronized SourceFile open(PartitionedFile split) throws IOException {
    hitsInARow = last != null && !last.entries().hasMissed() ? hitsInARow + 1 : 0;
    disconnectLast();
    if (next < splits.size() && splits.get(next) == split) {
      // After a miss, the answers would grow old while the task reads the source.
      if (next == 0 || hitsInARow > 0) {
        versions.ask(
            splits.subList(next + 1, Math.min(splits.size(), next + 1 + VersionsAhead.MOST_FILES)));
      }
      lookAhead();
    }
    Ahead ahead = ready.remove(split);
    SourceFile file = ahead != null && ahead.stamp.isCurrent() ? ahead.file : null;
    if (ahead != null && file == null) {
      ahead.file.entries().closeUnused();
    }
    if (file == null) {
      file = locate(split);
      last = file;
      file.takeFooter(cache.open(List.of(file.footerKey())).get(0));
    }
    last = file;
    file.keepVersion();
    if (splits.size() >= MANY_SPLITS) {
      file.allowBundle();
    }
    if (!file.entries().isFooterCached()) {
      file.readFooter(conf, bytesRead);
    }
    return file;
  }

  private void disconnectLast() {
    if (last != null) {
      last.entries().closeUnused();
      last.disconnect();
      last = null;
    }
  }

  /**
   * Takes the place of {@link #open} for a split that is not going to be read through the cache.
   */
  @SuppressWarnings("ReferenceEquality") // The very splits that were announced are passed.
  public synchronized void passOver(PartitionedFile split) {
    if (next < splits.size() && splits.get(next) == split) {
      next++;
    }
    Ahead ahead = ready.remove(split);
    if (ahead != null) {
      ahead.file.entries().closeUnused();
    }
  }

  private void lookAhead() {
    int most = Math.min(MOST_FILES, MOST_FIBERS / fibersPerFile);
    int end = Math.min(splits.size(), next + Math.min(most, hitsInARow * FILES_PER_HIT));
    List<SourceFile> files = new ArrayList<>();
    while (next < end && splits.get(next).length() <= SMALL_SPLIT_BYTES) {
      Ahead ahead = locateAhead(splits.get(next));
      if (ahead == null) {
        break;
      }
      files.add(ahead.file);
      ready.put(splits.get(next++), ahead);
    }
    if (files.isEmpty()) {
      next++;
      return;
    }
    Iterator<SourceFile> waiting = files.iterator();
    for (EntryReader footer : cache.open(files.stream().map(SourceFile::footerKey).toList())) {
      waiting.next().takeFooter(footer);
    }
    openFibers(files);
  }

  private void openFibers(List<SourceFile> files) {
    List<EntryKey> keys = new ArrayList<>();
    List<FileEntries> owners = new ArrayList<>();
    for (SourceFile file : files) {
      List<EntryKey> wanted =
          fiberKeys.apply(file).stream().filter(key -> !file.entries().isBundled(key)).toList();
      fibersPerFile = Math.max(1, wanted.size());
      if (keys.size() + wanted.size() > MOST_FIBERS) {
        break;
      }
      keys.addAll(wanted);
      wanted.forEach(key -> owners.add(file.entries()));
    }
    List<@Nullable EntryReader> entries = keys.isEmpty() ? List.of() : cache.open(keys);
    for (int i = 0; i < keys.size(); i++) {
      owners.get(i).found(keys.get(i), entries.get(i));
    }
  }

  /** Returns null for a file that is not plainly local, or that has any fault. */
  private @Nullable Ahead locateAhead(PartitionedFile split) {
    try {
      Path path = split.toPath();
      FileSystem fs = locator.fileSystemOf(split, path);
      java.nio.file.Path local = LocalFiles.isPlain(fs) ? LocalFiles.fileOf(fs, path) : null;
      FileStamp stamp = local == null ? null : FileStamp.of(local);
      return stamp == null ? null : new Ahead(locate(split, new SourceConnection(fs, path)), stamp);
    } catch (Throwable metAgainInItsTurn) {
      return null;
    }
  }

  private SourceFile locate(PartitionedFile split) throws IOException {
    SourceConnection source = versions.take(split);
    if (source == null) {
      Path path = split.toPath();
      source = new SourceConnection(locator.fileSystemOf(split, path), path);
    }
    return locate(split, source);
  }

  private SourceFile locate(PartitionedFile split, SourceConnection source) throws IOException {
    return SourceFile.locate(split, source, locator.table(), format, namespace, cache);
  }

  /** Closes what was opened ahead, and looks no further. */
  @Override
  public synchronized void close() {
    ready.values().forEach(ahead -> ahead.file.entries().closeUnused());
    ready.clear();
    versions.close();
    disconnectLast();
    next = splits.size();
  }
}
