package dev.larder.spark.internal.table;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryKind;
import dev.larder.internal.entry.EntryReader;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One version of the data file behind a split. Opening it has proved that the user may read it. */
public interface DataFile {
  /** The file's location, for messages. */
  String location();

  /** The row groups that belong to the split, leaving out those with no rows. */
  List<RowGroup> rowGroupsOfSplit();

  /** Whether any row group of the whole file has rows. */
  boolean hasRows();

  /** The key of a cache entry that holds a part of this version of the file. */
  EntryKey key(EntryKind kind, String part);

  /** About how many bytes the source delivers in the time of a new request; 0 if it is local. */
  int seekBytes();

  /** Whether reading the file a second time costs no more than a read from the page cache. */
  default boolean isLocal() {
    return seekBytes() == 0;
  }

  /** Whether all the bytes that have been read are of this version. It may ask the source. */
  boolean isUnchanged();

  /** Asks the source, and returns true only if it is seen to hold another version. */
  boolean hasChanged();

  /** Opens fibers as the cache does. A file may have some at hand, and then asks for the rest. */
  default List<@Nullable EntryReader> openFibers(List<EntryKey> keys, NodeCache cache) {
    return cache.open(keys);
  }

  /** Removes a fiber that turned out to be damaged. */
  default void dropFiber(EntryKey key, NodeCache cache) {
    cache.drop(key);
  }

  /** How many bytes of fibers {@link #bundle} can take. It is 0 unless the file is tiny. */
  default int bundleRoom() {
    return 0;
  }

  /**
   * Stores fibers in one entry with the file's footer, and returns whether the cache has taken it.
   * The caller has checked that the file is unchanged.
   *
   * @param uses how many look-ups the entry is to be credited with first
   */
  default boolean bundle(Map<EntryKey, MemoryEntry> fibers, int uses) {
    return false;
  }
}
