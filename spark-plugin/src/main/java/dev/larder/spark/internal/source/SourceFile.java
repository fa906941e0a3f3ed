package dev.larder.spark.internal.source;

import dev.larder.internal.client.NoCache;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryKind;
import dev.larder.internal.entry.EntryReader;
import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.table.DataFile;
import dev.larder.spark.internal.table.MemoryEntry;
import dev.larder.spark.internal.table.RowGroup;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;

/** One version of a data file, with its row groups from the cached footer or else from the file. */
public final class SourceFile implements DataFile {
  /** A file of at most this size is tiny: an entry for each fiber would cost more than its data. */
  private static final int TINY_BYTES = 128 << 10;

  private final PartitionedFile split;
  private final SourceConnection source;
  private final SourceFormat format;
  private final String uri;
  private final SourceVersion version;
  private final NodeCache cache;
  private final String keyPrefix;
  private final EntryKey footerKey;
  private final FileEntries entries;
  private final String namespace;
  private @Nullable ScanMetrics rawMetrics;
  private List<RowGroup> rowGroups = List.of();
  private volatile @Nullable Tail tail;
  private boolean mayBundle;

  /** The footer, while it waits for the fibers that may be stored with it. */
  private byte @Nullable [] unstoredFooter;

  /**
   * A file's last bytes.
   *
   * @param footerStart where the part that describes the file begins; the bytes may start earlier
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
  record Tail(byte[] bytes, long footerStart) {
    static final Tail NONE = new Tail(new byte[0], Long.MAX_VALUE);

    Tail footerOf(SourceVersion file) {
      int size = (int) Math.max(0, file.length() - footerStart);
      return new Tail(Arrays.copyOfRange(bytes, bytes.length - size, bytes.length), footerStart);
    }
  }

  private SourceFile(
      PartitionedFile split,
      SourceConnection source,
      @Nullable SourcePath table,
      SourceFormat format,
      String namespace,
      NodeCache cache) {
    this.split = split;
    this.source = source;
    this.cache = cache;
    this.namespace = namespace;
    this.format = format;
    URI qualified = source.fileSystem().makeQualified(source.path()).toUri();
    uri = table == null ? qualified.toString() : table.keyOf(qualified);
    version = source.version();
    keyPrefix = version.text() + "/";
    footerKey = key(EntryKind.FOOTER, format + "/" + namespace);
    entries = new FileEntries(cache, footerKey);
  }

  /**
   * Asks the source for the version of a split's file, and finds its row groups.
   *
   * @param bytesRead is told of the bytes that were read from the source
   * @throws IOException if the file must be left to Spark, which will report any fault itself
   */
  public static SourceFile open(
      PartitionedFile split,
      Configuration conf,
      SourceFormat format,
      String namespace,
      NodeCache cache,
      LongConsumer bytesRead)
      throws IOException {
    try (SourceFiles files = new SourceFiles(conf, format, namespace, cache, bytesRead)) {
      return files.open(split);
    }
  }

  /**
   * The file behind a connection, which it takes over until {@link #disconnect}. Its row groups are
   * not known yet.
   */
  static SourceFile locate(
      PartitionedFile split,
      SourceConnection source,
      @Nullable SourcePath table,
      SourceFormat format,
      String namespace,
      NodeCache cache)
      throws IOException {
    try {
      SourceFile file = new SourceFile(split, source, table, format, namespace, cache);
      if (file.version.length() != split.fileSize()) {
        throw UncacheableException.temporary("it has changed since the driver listed it");
      }
      if (file.uri.length() > EntryKey.MAX_BYTES / 4) {
        throw new UncacheableException("it has too long a path");
      }
      return file;
    } catch (Throwable e) {
      source.release();
      throw e;
    }
  }

  /** Keeps a local file readable until {@link #disconnect}, whatever happens to its name. */
  void keepVersion() throws IOException {
    source.keepVersion();
  }

  /** Lets the source's streams close when their readers do. It is called once. */
  void disconnect() {
    source.release();
  }

  EntryKey footerKey() {
    return footerKey;
  }

  FileEntries entries() {
    return entries;
  }

  /** Takes the row groups from the footer's entry, if the cache has one, and closes it. */
  void takeFooter(@Nullable EntryReader entry) {
    rowGroups = Objects.requireNonNullElse(entries.readFooter(entry), List.of());
  }

  void allowBundle() {
    mayBundle = version.length() <= TINY_BYTES && split.length() == version.length();
  }

  /** Stores a footer that no fibers have joined, and closes the fibers that were opened in vain. */
  public void settle() {
    entries.closeUnused();
    byte[] footer = unstoredFooter;
    unstoredFooter = null;
    if (footer != null && isUnchanged()) {
      entries.store(rowGroups, footer, Map.of());
    }
  }

  @Override
  public List<@Nullable EntryReader> openFibers(List<EntryKey> keys, NodeCache fibers) {
    // Where even the footer was missing, a bundle costs less than asking for what else may be left.
    return entries.open(keys, unstoredFooter == null ? fibers : new NoCache());
  }

  @Override
  public void dropFiber(EntryKey key, NodeCache fibers) {
    entries.drop(key, fibers);
  }

  @Override
  public int bundleRoom() {
    return mayBundle ? entries.bundleRoom() : 0;
  }

  @Override
  public boolean bundle(Map<EntryKey, MemoryEntry> fibers, int uses) {
    byte[] footer = unstoredFooter;
    unstoredFooter = null;
    for (int i = 0; i < uses; i++) {
      // Each look-up makes the entry look more popular to a full cache.
      EntryReader.closeAll(cache.open(List.of(footerKey)));
    }
    Tail known = tail;
    footer = footer == null && known != null ? known.footerOf(version).bytes() : footer;
    return footer != null && footer.length > 0 && entries.store(rowGroups, footer, fibers);
  }

  SourceFormat format() {
    return format;
  }

  public PartitionedFile split() {
    return split;
  }

  @Override
  public String location() {
    return split.filePath().toString();
  }

  @Override
  public int seekBytes() {
    return version.seekBytes();
  }

  public SourceVersion version() {
    return version;
  }

  public long rows() {
    long rows = 0;
    for (RowGroup group : rowGroups) {
      rows += group.rows();
    }
    return rows;
  }

  public long rowsBefore(RowGroup group) {
    return rowGroups.stream().limit(group.index()).mapToLong(RowGroup::rows).sum();
  }

  @Override
  public boolean hasRows() {
    return rows() > 0;
  }

  @Override
  public List<RowGroup> rowGroupsOfSplit() {
    List<RowGroup> own = new ArrayList<>();
    for (RowGroup group : rowGroups) {
      long offset = group.anchor() - split.start();
      if (group.rows() > 0 && offset >= 0 && offset < split.length()) {
        own.add(group);
      }
    }
    return own;
  }

  @Override
  public EntryKey key(EntryKind kind, String part) {
    return new EntryKey(kind, uri, (keyPrefix + part).getBytes(StandardCharsets.UTF_8));
  }

  @Override
  public boolean isUnchanged() {
    return source.isUnchanged();
  }

  @Override
  public boolean hasChanged() {
    return source.hasChanged();
  }

  /** The heap that this keeps alive, besides the file system, which Hadoop keeps. */
  public long heldBytes() {
    Tail known = tail;
    return (known == null ? 0 : known.bytes.length)
        + entries.heldBytes()
        + source.heldBytes()
        + SizeEstimator.estimate(List.of(split, footerKey, rowGroups));
  }

  /** Makes the inputs that are opened from now on read through cached blocks of raw bytes. */
  public void cacheRawBytes(ScanMetrics metrics) {
    rawMetrics = metrics;
  }

  /** Opens an input for Spark's readers, which serves the footer from memory. */
  public SourceInput newInput() {
    return newInput(rawMetrics);
  }

  /** Opens an input that reads through cached blocks of raw bytes if it is given metrics. */
  public SourceInput newInput(@Nullable ScanMetrics raw) {
    Tail known = tail;
    if (known == null) {
      byte[] bytes = entries.footer();
      known = bytes == null ? Tail.NONE : new Tail(bytes, version.length() - bytes.length);
      tail = known;
    }
    // Data that was fetched along with the footer would bypass the blocks, and miss the next time.
    SourceInput input = new SourceInput(source, raw == null ? known : known.footerOf(version));
    if (raw != null) {
      input.readThrough(new RawBlocks(this, cache, namespace, raw));
    }
    return input;
  }

  void readFooter(Configuration conf, LongConsumer bytesRead) throws IOException {
    SourceInput input = new SourceInput(source, Tail.NONE);
    try (input) {
      input.startOnFooter();
      List<RowGroup> groups = format.rowGroups(input, conf);
      long previous = -1;
      for (RowGroup group : groups) {
        if (group.rows() == 0) {
          continue;
        }
        if (group.anchor() <= previous || group.rows() < 0 || group.rows() > Integer.MAX_VALUE) {
          throw new UncacheableException("it has row groups that are out of order or too long");
        }
        previous = group.anchor();
      }
      Tail read = input.tail();
      tail = read;
      byte[] footer = new byte[(int) (version.length() - read.footerStart())];
      input.read(read.footerStart(), footer, 0, footer.length);
      rowGroups = groups;
      unstoredFooter = footer;
      if (!mayBundle) {
        settle();
      }
    } finally {
      bytesRead.accept(input.takeBytesRead());
    }
  }
}
