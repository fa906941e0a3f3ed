package dev.larder.spark.internal.memo;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Holds its most recently used entries, up to a total weight. The weight is a size in bytes, or one
 * for each entry where all are of one size. Safe for many threads.
 */
public final class RecentMap<K, V> {
  private final long capacity;
  private final Map<K, Weighed<V>> entries = new LinkedHashMap<>(16, 0.75f, true);
  private long weight;

  private record Weighed<V>(V value, long weight) {}

  public RecentMap(long capacity) {
    this.capacity = capacity;
  }

  public synchronized @Nullable V get(K key) {
    Weighed<V> entry = entries.get(key);
    return entry == null ? null : entry.value;
  }

  public void put(K key, V value) {
    put(key, value, 1);
  }

  public synchronized void put(K key, V value, long ownWeight) {
    Weighed<V> replaced = entries.put(key, new Weighed<>(value, ownWeight));
    weight += ownWeight - (replaced == null ? 0 : replaced.weight);
    for (Iterator<Weighed<V>> oldest = entries.values().iterator(); weight > capacity; ) {
      weight -= oldest.next().weight;
      oldest.remove();
    }
  }
}
