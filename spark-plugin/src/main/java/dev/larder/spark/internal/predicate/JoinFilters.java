package dev.larder.spark.internal.predicate;

import dev.larder.internal.filter.Condition;
import dev.larder.spark.internal.memo.Digest;
import dev.larder.spark.internal.memo.RecentMap;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;

/** The conditions that an executor has made of joins' keys, which a join's tasks share. */
public final class JoinFilters {
  private static final long MAX_BYTES = 4 * JoinKeys.MAX_BYTES;

  /** An entry's own objects, whatever its condition holds. */
  private static final long ENTRY_BYTES = 512;

  private final RecentMap<Digest, Supplier<@Nullable Condition>> recent =
      new RecentMap<>(MAX_BYTES);

  /** Passes the rows whose value is among the keys, or null where there are too many to pay. */
  public @Nullable Condition of(JoinKeys keys) {
    Digest key =
        Digest.of(
            List.of(
                keys.table().id() + "/" + keys.key() + "/" + keys.shift(),
                keys.column().toString()));
    Supplier<@Nullable Condition> made;
    synchronized (this) {
      made = recent.get(key);
      if (made == null) {
        made = new Once(key, keys);
        recent.put(key, made, ENTRY_BYTES);
      }
    }
    return made.get();
  }

  /** The first task makes the condition, and those that come meanwhile wait for it. */
  private final class Once implements Supplier<@Nullable Condition> {
    private final Digest key;
    private @Nullable JoinKeys keys;
    private @Nullable Condition condition;

    Once(Digest key, JoinKeys keys) {
      this.key = key;
      this.keys = keys;
    }

    @Override
    public synchronized @Nullable Condition get() {
      JoinKeys source = keys;
      if (source != null) {
        // Let go first, so that even a failure leaves no hold on the join's table.
        keys = null;
        condition = source.newCondition();
        recent.put(key, this, ENTRY_BYTES + SizeEstimator.estimate(condition));
      }
      return condition;
    }
  }
}
