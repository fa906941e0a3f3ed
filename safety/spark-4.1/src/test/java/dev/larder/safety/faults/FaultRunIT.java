package dev.larder.safety.faults;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;
import static org.junit.Assert.fail;
import static org.junit.Assume.assumeTrue;

import dev.larder.internal.host.Fixtures;
import dev.larder.safety.Jvm;
import dev.larder.spark.testing.IndexFiles;
import dev.larder.spark.testing.LocalSpark;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.After;
import org.junit.Test;

/**
 * Sixteen readers of two users, while everything that can go wrong with the cache does. The seed
 * fixes the faults and their order, but not how processes interleave. One user's process is never
 * killed, nor is the server in the last third, so that what they leak adds up.
 */
public class FaultRunIT {
  /** For the agent that injects faults, and for closing channels. */
  private static final int JVM_SOCKETS = 2;

  private static final Duration OVERTIME = Duration.ofMinutes(10);
  private static final int LAST_SET_TICK = 60;
  private static final int TICKS_PER_QUERY = 2;
  private static final int QUERIES_PER_REWRITE = 8;

  /** The hot tables, with the two that take commits apart. */
  private static final List<Integer> FIRST_REWRITES = List.of(0, 2, 4, 1, 3, 5);

  static {
    // The run is short of CPU, and this spares Spark and Hadoop work that changes no result.
    System.setProperty("larder.shortcuts", "true");
  }

  private final long seed = Long.getLong("larder.seed", 1);
  private final Duration length = Duration.ofMinutes(Long.getLong("larder.minutes", 1));
  private final Random random = new Random(seed);
  private final Random rewriteDice = new Random(~seed);
  private final Stage stage = new Stage(LocalSpark.newFolder());
  private final Map<String, Process> processes = new HashMap<>();
  private final RunCounts events = new RunCounts();
  private final RunCounts reads = new RunCounts();
  private final ExecutorService committer = Executors.newSingleThreadExecutor();
  private final Sources sources;
  private Future<?> commit = CompletableFuture.completedFuture(null);
  private boolean mounted;
  private long mostBytes;

  public FaultRunIT() throws IOException {
    sources = new Sources(stage.folder());
  }

  @After
  public void stop() throws InterruptedException {
    committer.shutdownNow();
    LocalSpark.stop();
    for (Process process : processes.values()) {
      process.destroyForcibly().waitFor();
    }
    assertTrue(!mounted || Fixtures.succeeds("umount", stage.disk().toString()));
  }

  @Test
  public void noRowIsWrongNoReadFailsAndNothingLeaks() throws Exception {
    Files.createDirectory(stage.disk());
    mounted =
        Fixtures.succeeds(
            "mount", "-t", "tmpfs", "-o", "size=24m,mode=755", "tmpfs", stage.disk().toString());
    assumeTrue("needs to mount a small file system", mounted);
    Files.createFile(stage.running());
    Files.createFile(stage.failures());
    restart("server");
    awaitLine("server", "ready");
    restart("alice");
    restart("bob");
    Map<String, String> withoutLarder = sources.sparkSettings();
    withoutLarder.put("spark.plugins", "");
    Rewriter rewriter = new Rewriter(sources, LocalSpark.with(withoutLarder));
    rewriter.create();
    Files.createFile(stage.created());
    while (!Files.exists(stage.reads("alice")) || !Files.exists(stage.reads("bob"))) {
      assertTrue(processes.get("alice").isAlive() && processes.get("bob").isAlive());
      assertEquals("", Files.readString(stage.failures()));
      Thread.sleep(200);
    }
    RunCounts underFaults = runUnderFaults(rewriter);
    Files.delete(stage.faults());
    Files.deleteIfExists(ballast());
    commit.get();
    Fixtures.eventually(
        "the cache serves again",
        () -> totals().get(RunCounts.HITS) > underFaults.get(RunCounts.HITS) + 20);
    Files.delete(stage.running());
    assertNothingIsLeft();
    assertEquals("", Files.readString(stage.failures()));
    assertTrue(
        underFaults.toString(),
        underFaults.get(RunCounts.HITS) > underFaults.get(RunCounts.QUERIES) / 10
            && underFaults.get(RunCounts.MISSES) > 0
            && underFaults.get(RunCounts.FALLBACKS) > 0);
  }

  /** Goes on beyond its length, on a slow machine, until it has shown all that it is to show. */
  private RunCounts runUnderFaults(Rewriter rewriter) throws Exception {
    Files.createFile(stage.faults());
    RunCounts before = totals();
    long start = System.nanoTime();
    Duration elapsed = Duration.ZERO;
    try {
      int tick = 0;
      long rewrites = 0;
      while (elapsed.compareTo(length) < 0 || tick <= LAST_SET_TICK || !unseen(before).isEmpty()) {
        if (elapsed.compareTo(length.plus(OVERTIME)) > 0) {
          fail("After " + tick + " ticks, the run has not had " + unseen(before));
        }
        // Faults and rewrites keep pace with the queries, or a slow machine would have no hits.
        long queries = totals().get(RunCounts.QUERIES);
        if (tick < TICKS_PER_QUERY * queries) {
          strike(tick++, elapsed.toNanos() < length.toNanos() * 2 / 3);
        }
        if (rewrites < queries / QUERIES_PER_REWRITE && rewrite(rewriter, rewrites)) {
          rewrites++;
        }
        assertWithinCapacity();
        assertEquals("", Files.readString(stage.failures()));
        Thread.sleep(250);
        elapsed = Duration.ofNanos(System.nanoTime() - start);
      }
      return totals();
    } finally {
      System.out.printf(
          "Seed %d, %d s, at most %d of %d bytes%n%s%n%s%n",
          seed, elapsed.toSeconds(), mostBytes, 2 * ServerMain.POOL_BYTES, totals(), events);
    }
  }

  /** The kinds of query that the cache has not served since then, and the overlaps not met. */
  private List<String> unseen(RunCounts before) throws IOException {
    Set<String> wanted = new TreeSet<>(Set.of(RunCounts.IN_KERNELS, RunCounts.FALLBACKS));
    Stream.of(FaultQuery.values()).forEach(query -> wanted.add(RunCounts.served(query.kind)));
    for (SourceTable table : sources.tables()) {
      wanted.addAll(List.of(RunCounts.served(table.format()), RunCounts.overlap(table, "")));
    }
    RunCounts now = totals();
    return wanted.stream().filter(name -> now.get(name) == before.get(name)).toList();
  }

  /** Each rare fault also has a tick of its own, so that the shortest run has them all. */
  private void strike(int tick, boolean mayKillServer) throws Exception {
    int dice = random.nextInt(400);
    if ((mayKillServer && dice < 4) || tick == 40) {
      count("server kills");
      restart("server");
    } else if (dice == 4 || tick == LAST_SET_TICK) {
      count("client kills");
      restart("bob");
    } else if (dice >= 5 && dice < 9 || tick == 20) {
      count("full disks");
      fillTheDisk();
    } else if (dice < 40) {
      Files.deleteIfExists(ballast());
    } else if (dice < 120) {
      flipABit(random.nextDouble(), random.nextDouble(), random.nextInt(8));
    }
  }

  /**
   * Starts a rewrite, unless it is a commit and another is still running beside the faults. The hot
   * tables come first, so that the shortest run has every kind.
   */
  private boolean rewrite(Rewriter rewriter, long number) throws Exception {
    SourceTable table =
        number < FIRST_REWRITES.size()
            ? sources.tables().get(FIRST_REWRITES.get((int) number))
            : sources.any(rewriteDice);
    boolean skips = rewriteDice.nextBoolean();
    if (table.rewrite() != SourceTable.Rewrite.COMMIT) {
      count(rewriter.rewrite(table, skips));
    } else if (commit.isDone()) {
      commit.get();
      commit = committer.submit(() -> events.add(rewriter.rewrite(table, skips), 1));
    } else {
      return false;
    }
    return true;
  }

  private void restart(String name) throws Exception {
    Process old = processes.get(name);
    if (old != null) {
      assertTrue(name + " died by itself: see " + stage.log(name), old.isAlive());
      old.destroyForcibly().waitFor();
    }
    Files.deleteIfExists(stage.log(name));
    List<String> options =
        List.of(
            "-Xmx1g",
            "-Dlarder.shortcuts=true",
            "-Dlarder.pauseMillis=" + Integer.getInteger("larder.pauseMillis", 500));
    processes.put(
        name,
        Jvm.start(
            stage.log(name),
            options,
            name.equals("server") ? ServerMain.class : ReadersMain.class,
            stage.folder(),
            random.nextLong(),
            name));
  }

  private Path ballast() {
    return stage.disk().resolve("ballast");
  }

  private void fillTheDisk() {
    IOException full =
        assertThrows(IOException.class, () -> Files.write(ballast(), new byte[32 << 20]));
    assertTrue(full.toString(), full.getMessage().contains("No space"));
  }

  private void flipABit(double which, double where, int bit) throws IOException {
    List<Path> entries = Fixtures.files(stage.disk(), "entries");
    if (entries.isEmpty()) {
      return;
    }
    try (FileChannel file =
        FileChannel.open(
            entries.get((int) (which * entries.size())),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE)) {
      long place = (long) (where * file.size());
      ByteBuffer one = ByteBuffer.allocate(1);
      file.read(one, place);
      file.write(one.put(0, (byte) (one.get(0) ^ 1 << bit)).clear(), place);
      count("flipped bits");
    } catch (NoSuchFileException evictedMeanwhile) {
      return;
    }
  }

  /**
   * A file counts if it was there before its size was taken and after, so that the sum is of one
   * moment.
   */
  private void assertWithinCapacity() throws IOException {
    Map<Path, Long> sizes = new HashMap<>();
    Fixtures.files(stage.disk(), "store-v1")
        .forEach(file -> sizes.put(file, file.toFile().length()));
    sizes.keySet().removeIf(file -> !Files.exists(file));
    mostBytes = Math.max(mostBytes, sizes.values().stream().mapToLong(size -> size).sum());
    assertTrue(mostBytes + " bytes", mostBytes <= 2 * ServerMain.POOL_BYTES);
  }

  private void assertNothingIsLeft() throws Exception {
    for (String user : List.of("alice", "bob")) {
      awaitLine(user, "idle");
      Holdings held = Holdings.of(processes.get(user), stage.disk());
      System.out.println(user + " holds " + held);
      // Its eight connections. Threads fill, report and answer the driver.
      assertTrue(
          user + ": " + held,
          held.files() == 0
              && held.mappings() == 0
              && held.sockets() <= 8 + JVM_SOCKETS
              && held.threads() <= 3);
    }
    Fixtures.eventually("no fill is left", () -> Fixtures.files(stage.disk(), "fills").isEmpty());
    assertEquals(
        List.of("user-alice", "user-bob"),
        IndexFiles.find(stage.disk(), "user-.*").stream()
            .map(folder -> folder.getFileName().toString())
            .distinct()
            .sorted()
            .toList());
    processes.get("alice").destroyForcibly().waitFor();
    processes.get("bob").destroyForcibly().waitFor();
    Thread.sleep(2000);
    Holdings held = Holdings.of(processes.get("server"), stage.disk());
    System.out.println("The server holds " + held);
    // The pools' locks, the listening socket, and the threads that docs/store.md states for two
    // pools.
    assertTrue(
        held.toString(),
        held.files() <= 2
            && held.mappings() == 0
            && held.sockets() <= 1 + JVM_SOCKETS
            && held.threads() <= 14);
  }

  private void awaitLine(String name, String line) throws Exception {
    long start = System.nanoTime();
    while (!Files.readAllLines(stage.log(name)).contains(line)) {
      assertTrue(
          name + ": " + Files.readString(stage.log(name)),
          processes.get(name).isAlive()
              && System.nanoTime() - start < Duration.ofMinutes(3).toNanos());
      Thread.sleep(200);
    }
  }

  private RunCounts totals() throws IOException {
    return reads.follow(stage.reads("alice")).follow(stage.reads("bob")).copy();
  }

  private void count(String event) {
    events.add(event, 1);
  }
}
