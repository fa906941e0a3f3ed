package dev.larder.spark.internal.semijoin;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.placement.Affinity;
import dev.larder.spark.internal.semijoin.CachedKeyReader.KeyRead;
import dev.larder.spark.internal.settings.SessionSettings;
import dev.larder.spark.internal.settings.SparkSettings;
import dev.larder.spark.internal.shim.PlacedJobs.Attempt;
import dev.larder.spark.internal.shim.PlacedJobs.PlacedTask;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;

/** The tasks that read one side's keys. Each goes where the side's own scan caches its splits. */
final class KeyTasks {
  private static final int SAMPLED_SPLITS_PER_CORE = 4;
  private static final int MAX_SAMPLED_SPLITS = 64;
  private static final int SAMPLED_BLOCKS = 64;
  private static final int MIN_SAMPLED_BLOCKS_PER_SPLIT = 4;

  /** The most that one task, and that all tasks together, may send to the driver. */
  private static final long MAX_TASK_BYTES = 32 << 20;

  private static final long MAX_JOB_BYTES = 128 << 20;

  private record PlacedSplit(PartitionedFile split, List<String> locations) {}

  private final KeyRead read;
  private final List<PlacedSplit> splits = new ArrayList<>();
  private final int cores;

  KeyTasks(KeyedScan side, JoinedScan.Listing listing, LarderDriver driver) {
    read = new KeyRead(listing.scan(), side.keyIndex(), side.columnsToRead(), side.conditions());
    cores = driver.context().defaultParallelism();
    List<FilePartition> tasks = listing.tasks();
    SQLConf conf = side.scan().node().conf();
    if (SessionSettings.of(conf).get(SparkSettings.AFFINITY)) {
      Affinity affinity = driver.affinity(conf);
      tasks = listing.keepsTasks() ? affinity.place(tasks) : affinity.regroup(tasks);
    }
    for (FilePartition task : tasks) {
      List<String> locations = List.of(task.preferredLocations());
      Stream.of(task.files()).forEach(split -> splits.add(new PlacedSplit(split, locations)));
    }
  }

  /** Names the files as they were listed, the columns and the conditions. */
  Digest digest() {
    List<String> parts = new ArrayList<>(read.scan().columnKeys());
    parts.add(read.key() + "/" + Digest.ofSerialized(read.conditions()));
    splits.stream()
        .map(PlacedSplit::split)
        .map(split -> split.filePath() + "/" + split.fileSize() + "/" + split.modificationTime())
        .distinct()
        .sorted()
        .forEach(parts::add);
    return Digest.of(parts);
  }

  /** The tasks whose results add up to a sample of the whole scan. */
  List<PlacedTask<KeySample>> sampling() {
    int count =
        Math.min(splits.size(), Math.min(MAX_SAMPLED_SPLITS, SAMPLED_SPLITS_PER_CORE * cores));
    List<PlacedSplit> chosen = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      chosen.add(splits.get((int) ((2L * i + 1) * splits.size() / (2L * count))));
    }
    int blocks = Math.max(MIN_SAMPLED_BLOCKS_PER_SPLIT, SAMPLED_BLOCKS / Math.max(1, count));
    double weight = (double) bytesOf(splits) / Math.max(1, bytesOf(chosen));
    List<PlacedTask<KeySample>> tasks = new ArrayList<>();
    for (List<PlacedSplit> share : deal(chosen)) {
      tasks.add(
          new PlacedTask<>(
              share.get(0).locations(), new Sampling(read, splitsOf(share), blocks, weight)));
    }
    return tasks;
  }

  /** The tasks that collect all the keys. */
  List<PlacedTask<KeyPiece[]>> collecting() {
    List<List<PlacedSplit>> shares = deal(splits);
    long maxBytes = Math.min(MAX_TASK_BYTES, MAX_JOB_BYTES / Math.max(1, shares.size()));
    List<PlacedTask<KeyPiece[]>> tasks = new ArrayList<>();
    for (List<PlacedSplit> share : shares) {
      tasks.add(
          new PlacedTask<>(
              share.get(0).locations(), new Collecting(read, splitsOf(share), maxBytes)));
    }
    return tasks;
  }

  /** Makes about one share for each core, of splits that prefer the same places. */
  private List<List<PlacedSplit>> deal(List<PlacedSplit> all) {
    Map<List<String>, List<PlacedSplit>> byPlace = new LinkedHashMap<>();
    for (PlacedSplit split : all) {
      byPlace.computeIfAbsent(split.locations(), unused -> new ArrayList<>()).add(split);
    }
    List<List<PlacedSplit>> shares = new ArrayList<>();
    for (List<PlacedSplit> alike : byPlace.values()) {
      int count =
          Math.min(alike.size(), (int) Math.ceil((double) cores * alike.size() / all.size()));
      int first = shares.size();
      for (int i = 0; i < alike.size(); i++) {
        if (i < count) {
          shares.add(new ArrayList<>());
        }
        shares.get(first + i % count).add(alike.get(i));
      }
    }
    return shares;
  }

  private static List<PartitionedFile> splitsOf(List<PlacedSplit> placed) {
    return placed.stream().map(PlacedSplit::split).toList();
  }

  private static long bytesOf(List<PlacedSplit> placed) {
    return splitsOf(placed).stream().mapToLong(PartitionedFile::length).sum();
  }

  private record Sampling(KeyRead read, List<PartitionedFile> splits, int blocks, double weight)
      implements Attempt<KeySample> {
    @Override
    public KeySample get() {
      return KeySample.take(read, splits, blocks, weight);
    }
  }

  private record Collecting(KeyRead read, List<PartitionedFile> splits, long maxBytes)
      implements Attempt<KeyPiece[]> {
    @Override
    public KeyPiece @Nullable [] get() {
      CachedKeyReader reader = new CachedKeyReader(read);
      KeyCollector collector = new KeyCollector(maxBytes);
      for (PartitionedFile split : splits) {
        if (!reader.read(
            split, Long.MAX_VALUE, (keys, count, rows) -> collector.add(keys, count))) {
          return null;
        }
      }
      return collector.finish();
    }
  }
}
