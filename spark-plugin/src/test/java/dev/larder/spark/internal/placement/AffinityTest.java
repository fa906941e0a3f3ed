package dev.larder.spark.internal.placement;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.paths.SparkPath;
import org.apache.spark.scheduler.SparkListenerExecutorAdded;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskStart;
import org.apache.spark.scheduler.StageInfo;
import org.apache.spark.scheduler.TaskInfo;
import org.apache.spark.scheduler.TaskLocality;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.junit.Test;
import scala.Option;

/** Where the tasks of a scan go as executors come and go. */
public class AffinityTest {
  private static final long MIB = 1 << 20;

  private long now;
  private final ExecutorTracker tracker = new ExecutorTracker(() -> now, 1);

  private void join(String id, String host, String socket, int slots) {
    tracker.locate(id, new ExecutorLocation("/cache", socket));
    tracker.add(id, host, slots);
  }

  private Affinity affinity() {
    return new Affinity(tracker.liveExecutors(), 4 * MIB);
  }

  private static PartitionedFile split(int file, long start, long length) {
    return new PartitionedFile(
        InternalRow.empty(),
        SparkPath.fromUrlString("s3a://b/part-" + file),
        start,
        length,
        new String[0],
        0,
        0,
        Scala.map(Map.of()));
  }

  private static List<FilePartition> tasks(int files, int filesInTask) {
    List<FilePartition> tasks = new ArrayList<>();
    for (int first = 0; first < files; first += filesInTask) {
      PartitionedFile[] splits = new PartitionedFile[Math.min(filesInTask, files - first)];
      for (int i = 0; i < splits.length; i++) {
        splits[i] = split(first + i, 0, 10 * MIB);
      }
      tasks.add(new FilePartition(tasks.size(), splits));
    }
    return tasks;
  }

  private static Map<String, List<String>> whereFilesGo(List<FilePartition> tasks) {
    Map<String, List<String>> places = new HashMap<>();
    for (FilePartition task : tasks) {
      for (PartitionedFile split : task.files()) {
        places.put(split.urlEncodedPath(), List.of(task.preferredLocations()));
      }
    }
    return places;
  }

  private static Set<List<String>> places(List<FilePartition> tasks) {
    return new HashSet<>(whereFilesGo(tasks).values());
  }

  private static List<PartitionedFile> splits(List<FilePartition> tasks) {
    return tasks.stream().flatMap(task -> Stream.of(task.files())).toList();
  }

  @Test
  public void anotherApplicationFindsTheFilesHoweverSparkPacksThem() {
    for (int host = 0; host < 5; host++) {
      join("a" + host, "host" + host, "", 2);
    }
    Map<String, List<String>> first = whereFilesGo(affinity().regroup(tasks(1000, 9)));
    assertEquals(5, new HashSet<>(first.values()).size());
    for (int host = 0; host < 5; host++) {
      tracker.remove("a" + host);
      join("b" + host, "host" + host, "", 4);
      join("c" + host, "host" + host, "", 4);
    }
    Map<String, List<String>> second = whereFilesGo(affinity().regroup(tasks(700, 4)));
    assertEquals(700, second.size());
    second.forEach((file, place) -> assertEquals(file, first.get(file), place));
  }

  @Test
  public void regroupingKeepsEverySplitOnceAndAboutAsManyTasks() {
    Random random = new Random(3);
    for (int host = 0; host < 6; host++) {
      join("e" + host, "host" + host / 2, "" + host % 2, 1 + random.nextInt(4));
    }
    for (int run = 0; run < 100; run++) {
      List<FilePartition> tasks = new ArrayList<>();
      for (int task = random.nextInt(80); task >= 0; task--) {
        PartitionedFile[] splits = new PartitionedFile[1 + random.nextInt(5)];
        for (int i = 0; i < splits.length; i++) {
          splits[i] =
              split(random.nextInt(50), (task * 5L + i) * 64 * MIB, random.nextInt(1 << 26));
        }
        tasks.add(new FilePartition(tasks.size(), splits));
      }
      List<FilePartition> placed = affinity().regroup(tasks);
      assertEquals(splits(tasks).size(), splits(placed).size());
      assertEquals(new HashSet<>(splits(tasks)), new HashSet<>(splits(placed)));
      assertTrue(
          placed.size() + " of " + tasks.size(), Math.abs(placed.size() - tasks.size()) < 13);
      for (int i = 0; i < placed.size(); i++) {
        assertEquals(i, placed.get(i).index());
      }
    }
  }

  @Test
  public void placingKeepsSparksTasksAndItsEmptyBuckets() {
    join("1", "a", "", 1);
    join("2", "b", "", 1);
    List<FilePartition> tasks = tasks(60, 3);
    tasks.set(4, new FilePartition(4, new PartitionedFile[0]));
    List<FilePartition> placed = affinity().place(tasks);
    for (int i = 0; i < tasks.size(); i++) {
      assertEquals(i, placed.get(i).index());
      assertEquals(List.of(tasks.get(i).files()), List.of(placed.get(i).files()));
    }
    assertEquals(0, placed.get(4).preferredLocations().length);
    assertEquals(Set.of(List.of("a"), List.of("b")), places(placed));
  }

  @Test
  public void aSplitGoesToTheExecutorsOfOneSocketAndToTheirReplacements() {
    join("1", "a", "0", 2);
    join("2", "a", "1", 1);
    join("3", "a", "1", 1);
    Map<String, List<String>> before = whereFilesGo(affinity().place(tasks(100, 1)));
    assertEquals(
        Set.of(List.of("executor_a_1"), List.of("executor_a_2", "executor_a_3")),
        new HashSet<>(before.values()));
    tracker.remove("1");
    join("4", "a", "0", 2);
    whereFilesGo(affinity().place(tasks(100, 1)))
        .forEach(
            (file, place) ->
                assertEquals(
                    before.get(file).contains("executor_a_1"), place.contains("executor_a_4")));
  }

  @Test
  public void sparksOwnChoiceStandsWhereAllExecutorsAreAlike() {
    List<FilePartition> tasks = tasks(10, 2);
    assertSame(tasks, affinity().regroup(tasks));
    join("1", "a", "", 1);
    join("2", "a", "", 1);
    tracker.add("3", "b", 1);
    tracker.locate("3", new ExecutorLocation("", ""));
    assertSame(tasks, affinity().place(tasks));
  }

  /** Tasks of one file each, whose three replicas lie on 100 hosts. */
  private static List<FilePartition> replicated(int files) {
    List<FilePartition> tasks = new ArrayList<>();
    Random random = new Random(15);
    for (int file = 0; file < files; file++) {
      String[] hosts =
          random
              .ints(0, 100)
              .distinct()
              .limit(3)
              .mapToObj(host -> "host" + host)
              .toArray(String[]::new);
      PartitionedFile split =
          new PartitionedFile(
              InternalRow.empty(),
              SparkPath.fromUrlString("hdfs://n/part-" + file),
              0,
              100 * MIB,
              hosts,
              0,
              0,
              Scala.map(Map.of()));
      tasks.add(new FilePartition(file, new PartitionedFile[] {split}));
    }
    return tasks;
  }

  private Affinity growing() {
    return new Affinity(tracker.liveExecutors(), 4 * MIB, new BlockHosts(Configuration::new), true);
  }

  @Test
  public void aGrowingApplicationNamesEveryReplicasHostThatItLacksAndNoOtherHost() {
    List<FilePartition> tasks = replicated(5000);
    Map<String, List<String>> stock = whereFilesGo(tasks);
    Set<String> present = new HashSet<>();
    for (int hosts : List.of(2, 30, 60, 99, 100)) {
      while (present.size() < hosts) {
        join("" + present.size(), "host" + present.size(), "", 4);
        present.add("host" + present.size());
      }
      Map<String, List<String>> settled = whereFilesGo(affinity().place(tasks));
      int atHome = 0;
      for (Map.Entry<String, List<String>> file : whereFilesGo(growing().place(tasks)).entrySet()) {
        List<String> replicas = stock.get(file.getKey());
        List<String> named = file.getValue();
        assertTrue(hosts == 100 || replicas.containsAll(named));
        replicas.forEach(host -> assertTrue(present.contains(host) || named.contains(host)));
        List<String> live = named.stream().filter(present::contains).toList();
        atHome += live.equals(settled.get(file.getKey())) ? 1 : 0;
        assertTrue(hosts >= 50 || named.equals(replicas));
      }
      assertTrue(hosts + " hosts: " + atHome, hosts < 50 || atHome > (hosts == 60 ? 4500 : 4950));
    }
  }

  @Test
  public void aScanThatNeedsNoMoreExecutorsOrHasNoneNearItsDataKeepsItsNodesToo() {
    join("1", "host1", "", 16);
    join("2", "host2", "", 16);
    assertKeepsNodesAndNamesReplicas(replicated(32));
    List.of("1", "2").forEach(tracker::remove);
    join("3", "apart3", "", 4);
    join("4", "apart4", "", 4);
    assertKeepsNodesAndNamesReplicas(replicated(500));
    assertEquals(
        whereFilesGo(affinity().regroup(tasks(500, 5))),
        whereFilesGo(growing().regroup(tasks(500, 5))));
  }

  private void assertKeepsNodesAndNamesReplicas(List<FilePartition> tasks) {
    Map<String, List<String>> settled = whereFilesGo(affinity().place(tasks));
    Map<String, List<String>> placed = whereFilesGo(growing().place(tasks));
    whereFilesGo(tasks)
        .forEach(
            (file, replicas) -> {
              Set<String> expected = new HashSet<>(replicas);
              tracker.liveExecutors().forEach(live -> expected.remove(live.host()));
              expected.addAll(settled.get(file));
              assertEquals(file, expected, new HashSet<>(placed.get(file)));
            });
  }

  @Test
  public void anApplicationStopsGrowingAtItsMaximumOrWhenItsTasksWaitInVain() {
    SparkConf conf = new SparkConf(false).set("spark.dynamicAllocation.maxExecutors", "10");
    assertFalse(new ClusterGrowth(conf, () -> now).isPossible(2));
    ClusterGrowth growth =
        new ClusterGrowth(conf.set("spark.dynamicAllocation.enabled", "true"), () -> now);
    assertTrue(growth.isPossible(9));
    assertFalse(growth.isPossible(10));

    now += 10 * ClusterGrowth.PATIENCE.toNanos();
    StageInfo stage =
        new StageInfo(
            7,
            0,
            "scan",
            100,
            Scala.seq(List.of()),
            Scala.seq(List.of()),
            "",
            null,
            Scala.seq(List.of()),
            Option.empty(),
            0,
            false,
            0);
    growth.onStageSubmitted(new SparkListenerStageSubmitted(stage, null));
    growth.onTaskStart(taskStart(0));
    now += ClusterGrowth.PATIENCE.toNanos() + 1;
    growth.onTaskStart(taskStart(1));
    assertTrue(growth.isPossible(2));
    growth.onTaskStart(taskStart(0));
    assertFalse(growth.isPossible(2));
    growth.onExecutorAdded(new SparkListenerExecutorAdded(0, "3", null));
    growth.onTaskStart(taskStart(0));
    assertTrue(growth.isPossible(3));
  }

  private static SparkListenerTaskStart taskStart(int attempt) {
    return new SparkListenerTaskStart(
        7, 0, new TaskInfo(1, 1, attempt, 1, 0, "1", "a", TaskLocality.ANY(), false));
  }

  @Test
  public void aShortScanPassesOverANodeThatLongTasksHold() {
    join("1", "a", "", 2);
    join("2", "b", "", 2);
    Set<List<String>> both = Set.of(List.of("a"), List.of("b"));
    tracker.startTask("1", 10);
    tracker.startTask("1", 11);
    assertEquals(both, places(affinity().place(tasks(8, 1))));
    now += ExecutorTracker.LONG_TASK.toNanos() + 1;
    assertEquals(Set.of(List.of("b")), places(affinity().place(tasks(8, 1))));
    assertEquals(both, places(affinity().place(tasks(100, 1))));
    tracker.endTask("1", 10);
    assertEquals(both, places(affinity().place(tasks(8, 1))));
  }
}
