package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.index.lookup.FilePruner;
import dev.larder.spark.internal.placement.Affinity;
import dev.larder.spark.internal.placement.PlacedPartition;
import dev.larder.spark.internal.settings.SessionSettings;
import dev.larder.spark.internal.settings.SparkSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;

/** Fits Spark's tasks to the cache: each goes where its splits are, and warm ones are larger. */
final class TaskPlanner {

  /** A warm task reads at most this many times the bytes of files that Spark's would. */
  private static final int MOST_MERGED = 4;

  /** Spark counts 4 MiB for opening a file. A hit takes less than this fraction of that time. */
  private static final int WARM_OPENS_PER_OPEN = 32;

  /** The fraction for a scan that may be cold, whose tasks must still end within seconds. */
  private static final int OPENS_PER_OPEN = 8;

  /** Where an index leaves at most this share of the rows, a task has next to nothing to do. */
  private static final double LOOKUP_SHARE = 0.07;

  private static final int MOST_MERGED_IN_A_LOOKUP = 16;

  /** Fewer tasks than this would leave cores idle behind the slowest task. */
  private static final int TASKS_PER_CORE = 2;

  private final LarderDriver driver;
  private final SQLConf conf;
  private final int columnShare;
  private final AllowedRepacking repacking;

  /** Creates a planner for a scan that reads one in {@code columnShare} of its table's columns. */
  TaskPlanner(LarderDriver driver, SQLConf conf, int columnShare, AllowedRepacking repacking) {
    this.driver = driver;
    this.conf = conf;
    this.columnShare = columnShare;
    this.repacking = repacking;
  }

  /** Packs and places the splits that indexes have left, or all. */
  List<FilePartition> refit(
      List<FilePartition> planned,
      FilePruner.@Nullable Pruned pruned,
      boolean cachesFibers,
      boolean isWarm) {
    List<FilePartition> tasks = place(pruned == null ? planned : dropEmpty(pruned.tasks()));
    if (pruned != null
        && pruned.likelyShare() <= LOOKUP_SHARE
        && repacking.allows(AllowedRepacking.MERGE_FOR_LOOKUP)) {
      return enlarge(tasks, task -> 1, MOST_MERGED_IN_A_LOOKUP, 1);
    }
    return cachesFibers && repacking.allows(AllowedRepacking.MERGE)
        ? enlargeForCache(tasks, isWarm)
        : tasks;
  }

  private List<FilePartition> dropEmpty(List<FilePartition> tasks) {
    if (!repacking.allows(AllowedRepacking.DROP_EMPTY)) {
      return tasks;
    }
    List<FilePartition> busy = new ArrayList<>();
    for (FilePartition task : tasks) {
      if (task.files().length > 0) {
        busy.add(new FilePartition(busy.size(), task.files()));
      }
    }
    return busy;
  }

  private List<FilePartition> place(List<FilePartition> tasks) {
    if (!SessionSettings.of(conf).get(SparkSettings.AFFINITY)) {
      return tasks;
    }
    Affinity affinity = driver.affinity(conf);
    return repacking == AllowedRepacking.REGROUP ? affinity.regroup(tasks) : affinity.place(tasks);
  }

  /**
   * Merges neighbouring tasks. Spark sizes a task for decoding all of a file's columns and for a
   * high cost of opening each file, and from the cache such a task is mostly overhead. The driver
   * often cannot know that a scan is warm, so small files are packed closer in any scan, unless the
   * session has its own setting for that.
   */
  private List<FilePartition> enlargeForCache(List<FilePartition> tasks, boolean isWarm) {
    if (!isWarm
        && (conf.contains(SQLConf.FILES_OPEN_COST_IN_BYTES().key())
            || conf.contains(SQLConf.FILES_MIN_PARTITION_NUM().key()))) {
      return tasks;
    }
    // A task then reads no more of the wanted columns than Spark's would of all.
    int share = isWarm ? Math.max(1, Math.min(MOST_MERGED, columnShare)) : 1;
    double sparkOpen = (double) conf.filesOpenCostInBytes();
    double open = sparkOpen / (isWarm ? WARM_OPENS_PER_OPEN : OPENS_PER_OPEN);
    ToDoubleFunction<FilePartition> cost = task -> cost(task, share, open);
    double bySpark = tasks.stream().mapToDouble(task -> cost(task, 1, sparkOpen)).sum();
    long merged = Math.round(bySpark / tasks.stream().mapToDouble(cost).sum());
    return enlarge(tasks, cost, merged, TASKS_PER_CORE);
  }

  /** A task's work in bytes. Its first file is opened however the tasks are cut. */
  private static double cost(FilePartition task, int share, double open) {
    long bytes = Arrays.stream(task.files()).mapToLong(PartitionedFile::length).sum();
    return 1 + (double) bytes / share + open * Math.max(0, task.files().length - 1);
  }

  /** Makes about one task of every {@code merged}, in whole waves. */
  private List<FilePartition> enlarge(
      List<FilePartition> tasks,
      ToDoubleFunction<FilePartition> cost,
      long merged,
      int tasksPerCore) {
    SparkContext context = driver.context();
    int fewest = context.defaultParallelism() * tasksPerCore;
    // With dynamic allocation it is the number of tasks that brings executors.
    if (merged <= 1
        || tasks.size() <= fewest
        || context.conf().getBoolean("spark.dynamicAllocation.enabled", false)) {
      return tasks;
    }
    long waves = (tasks.size() + merged * fewest - 1) / (merged * fewest);
    return merge(tasks, tasks.stream().mapToDouble(cost).toArray(), waves * fewest);
  }

  /**
   * Makes about this many groups of neighbours with equal costs, never of tasks that prefer
   * different places. A task goes to the group in which the middle of its cost lies.
   */
  private static List<FilePartition> merge(List<FilePartition> tasks, double[] costs, long wanted) {
    double step = Arrays.stream(costs).sum() / wanted;
    List<FilePartition> merged = new ArrayList<>();
    List<PartitionedFile> splits = new ArrayList<>();
    double done = 0;
    for (int i = 0; i < tasks.size(); i++) {
      splits.addAll(Arrays.asList(tasks.get(i).files()));
      String[] locations = tasks.get(i).preferredLocations();
      done += costs[i];
      if (i + 1 == tasks.size()
          || (long) ((done + costs[i + 1] / 2) / step) > (long) ((done - costs[i] / 2) / step)
          || !Arrays.equals(locations, tasks.get(i + 1).preferredLocations())) {
        merged.add(new PlacedPartition(merged.size(), splits, List.of(locations)));
        splits.clear();
      }
    }
    return merged;
  }
}
