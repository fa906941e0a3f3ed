package dev.larder.spark.sequences;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.LarderPlugin;
import dev.larder.spark.testing.Answer;
import dev.larder.spark.testing.HeldFills;
import dev.larder.spark.testing.IndexFiles;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.TableFormat;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.SparkSession;

/** One seeded sequence of steps on a table, taken by a session with Larder and by its twin. */
final class Sequence implements AutoCloseable {
  private static final List<String> ZONES = List.of("UTC", "America/New_York", "Asia/Tokyo");
  private static final String ARITHMETIC_ERROR =
      ".*(OVERFLOW|_BY_ZERO|OUT_OF_RANGE|ArithmeticException).*";
  private static final List<String> FLAG = List.of("true", "false");
  private static final Map<String, List<String>> SETTINGS =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry("spark.sql.session.timeZone", ZONES),
              Map.entry("spark.sql.ansi.enabled", List.of("true", "true", "false")),
              Map.entry("spark.sql.caseSensitive", FLAG),
              Map.entry("spark.sql.parser.escapedStringLiterals", FLAG),
              Map.entry("spark.sql.adaptive.enabled", FLAG),
              Map.entry("spark.sql.codegen.wholeStage", FLAG),
              Map.entry("spark.sql.autoBroadcastJoinThreshold", List.of("-1", "10m")),
              Map.entry("spark.sql.optimizer.nestedSchemaPruning.enabled", FLAG),
              Map.entry("spark.sql.files.maxPartitionBytes", List.of("30000", "128m")),
              Map.entry("spark.sql.files.ignoreCorruptFiles", List.of("true", "false", "false")),
              Map.entry("spark.sql.files.ignoreMissingFiles", FLAG),
              Map.entry("spark.sql.FORMAT.filterPushdown", List.of("true", "true", "false")),
              Map.entry("spark.sql.FORMAT.columnarReaderBatchSize", List.of("1000", "4096")),
              Map.entry("spark.larder.cache.content", List.of("decoded", "decoded", "raw"))));

  private final Random random;

  /** Draws the computed queries, which come between the other steps and do not change them. */
  private final Random forComputed;

  private final Twins twins;
  private final Table table;
  private final Map<String, Long> counts;
  private final List<String> history = new ArrayList<>();
  private final TimeZone jvmZone = TimeZone.getDefault();
  private Query query;
  private HeldFills held;
  private int damaged;

  /** The steps of one sequence. */
  interface Steps {
    void takeOn(Sequence sequence) throws Exception;
  }

  private Sequence(SparkSession spark, Table.Maker tables, long seed, Map<String, Long> counts)
      throws IOException {
    this.counts = counts;
    random = new Random(seed);
    forComputed = new Random(~seed);
    twins = new Twins(spark).set("spark.sql.ansi.enabled", true);
    // The tables are small, and an index is to be used however many of their rows match.
    twins.larder.conf().set("spark.larder.index.maxShare", "1");
    table = tables.make(twins, random);
    if (random.nextBoolean() && table.takesIndexes()) {
      run("CREATE OINDEX i_day ON " + table.name + " (day)");
    }
    query = Query.first(table);
  }

  /** The seeds that the system properties ask for: so many, and more until the time is up. */
  static Iterable<Long> seeds(int byDefault) {
    long first = Long.getLong("larder.seed", 4);
    long least = Integer.getInteger("larder.sequences", byDefault);
    long end = System.nanoTime() + TimeUnit.MINUTES.toNanos(Long.getLong("larder.minutes", 0));
    return LongStream.iterate(
            first, seed -> seed < first + least || System.nanoTime() < end, seed -> seed + 1)
        ::iterator;
  }

  /** Takes a seed's sequence, and adds what it has exercised to the counts. */
  static void take(
      SparkSession spark, Table.Maker tables, long seed, Map<String, Long> counts, Steps steps)
      throws IOException {
    try (Sequence sequence = new Sequence(spark, tables, new Random(seed).nextLong(), counts)) {
      try {
        steps.takeOn(sequence);
      } catch (Exception | AssertionError e) {
        System.out.println(
            "The sequence with the seed " + seed + ":\n" + String.join("\n", sequence.history));
        throw new AssertionError("-Dlarder.seed=" + seed + ": " + e.getMessage(), e);
      }
      sequence.count("sequences", 1);
    }
  }

  /** Adds to the steps that are shown with a failure. */
  void note(String step) {
    history.add(step);
  }

  void step() throws Exception {
    int choice = random.nextInt(100);
    if (choice < 68) {
      query = query.next(table, random);
      ask();
    } else if (choice < 76) {
      changeSetting();
    } else if (choice < 84) {
      changeTable();
    } else if (choice < 90 && table.takesIndexes()) {
      changeIndexes();
    } else {
      changeCache();
    }
    if (forComputed.nextInt(4) == 0) {
      askComputed();
    }
    count("steps", 1);
  }

  private void askComputed() {
    String sql = ComputedQuery.draw(table.name, query.conjuncts(), forComputed);
    history.add(sql);
    Answer expected = Answer.of(() -> twins.stock.sql(sql));
    Answer answer = Answer.of(() -> twins.larder.sql(sql));
    if (expected.failed() && answer.failed()) {
      // Tasks may fail on different values, and Spark reports whichever fails first.
      for (Answer each : List.of(expected, answer)) {
        assertTrue(each.error() + " in " + sql, each.error().matches(ARITHMETIC_ERROR));
      }
      count("computed errors alike", 1);
      return;
    }
    answer.assertIs(sql, expected);
    count("computed queries", 1);
    for (String metric : List.of("larderComputeRows", "larderComputeInexactBlocks")) {
      count(metric, answer.run().computed(metric));
    }
  }

  private void ask() {
    String sql = query.sql();
    history.add(sql);
    Answer expected = Answer.of(() -> twins.stock.sql(sql));
    Answer answer = Answer.of(() -> twins.larder.sql(sql));
    if (expected.failed() && !answer.failed()) {
      // An error may be spared only in a row that the rest of the filter discards.
      expected = Answer.of(() -> twins.stock.sql(query.guardedSql()));
      count("errors spared", 1);
    }
    answer.assertIs(sql, expected);
    assertFalse(
        answer.error(),
        answer.failed() && answer.error().matches("UNRESOLVED.*|PARSE.*|DATATYPE.*"));
    count("queries", 1);
    count("errors alike", answer.failed() ? 1 : 0);
    count("queries with fills pending", held == null ? 0 : 1);
    for (String metric :
        List.of("larderHits", "larderMisses", "larderIndexLookups", "larderFallbacks")) {
      count(metric, answer.metric(metric));
    }
  }

  private void changeSetting() {
    int choice = random.nextInt(6);
    if (choice == 0) {
      TimeZone.setDefault(TimeZone.getTimeZone(Table.any(ZONES, random)));
      history.add("the JVM's zone becomes " + TimeZone.getDefault().getID());
      return;
    }
    String key =
        choice == 1
            ? "spark.sql.session.timeZone"
            : Table.any(List.copyOf(SETTINGS.keySet()), random);
    String value = Table.any(SETTINGS.get(key), random);
    history.add("SET " + key.replace("FORMAT", table.format) + "=" + value);
    twins.set(key.replace("FORMAT", table.format), value);
  }

  void changeTable() throws IOException {
    table.change(random, this);
  }

  /** Asks the last query again, without what can fail in it. */
  void askInfallible() {
    query = new Query(table.name, query.conjuncts(), -1, "", query.columns(), Query.Shape.CHECKSUM);
    ask();
  }

  /** Asks a query of a remote table, and checks that it then needs no byte of any data file. */
  void askUntilWarm() {
    releaseFills();
    // A read that meets a damaged entry only removes it, and the next one fills it again.
    for (int read = 0; read <= damaged; read++) {
      askInfallible();
      releaseFills();
    }
    RemoteFileSystem.READS.clear();
    Run warm = Run.of(twins.larder.sql(query.sql()));
    assertEquals(Set.of(), TableFormat.filesRead("(?!.*(checkpoint|-deletes)).*\\.parquet"));
    count("warm reads", 1);
    count("hits of warm reads", warm.metric("larderHits"));
  }

  private void changeIndexes() {
    String column = table.indexableColumn(random);
    String kind = random.nextBoolean() ? "BTREE" : "BITMAP";
    String statement =
        switch (random.nextInt(6)) {
          case 0 -> "DROP OINDEX IF EXISTS i_%s ON %s".formatted(column, table.name);
          case 1 -> "REFRESH OINDEX ON " + table.name;
          case 2 -> "CREATE OINDEX IF NOT EXISTS pair ON %s (day, refund)".formatted(table.name);
          default ->
              "CREATE OINDEX IF NOT EXISTS i_%1$s ON %2$s (%1$s) USING %3$s"
                  .formatted(column, table.name, kind);
        };
    history.add(statement);
    assertEquals(List.of(), twins.larder.sql(statement).collectAsList());
  }

  private void changeCache() throws Exception {
    switch (random.nextInt(10)) {
      case 0, 1, 2, 3 -> {
        run("LARDER EVICT TABLE " + table.name);
        damaged = 0;
      }
      case 4 -> run("LARDER WARM TABLE " + table.name);
      case 5 ->
          run("LARDER WARM TABLE %s (%s)".formatted(table.name, table.indexableColumn(random)));
      case 6, 7 -> damageAnEntry();
      default -> {
        history.add(held == null ? "hold the fills" : "release the fills");
        if (held == null) {
          held = new HeldFills(twins.larder);
        } else {
          releaseFills();
        }
      }
    }
  }

  private void damageAnEntry() throws IOException {
    releaseFills();
    double which = random.nextDouble();
    double where = random.nextDouble();
    List<Path> entries = LocalSpark.entriesOf(table.folder);
    history.add("release the fills, and damage one of " + entries.size() + " entries");
    if (!entries.isEmpty()) {
      // Mostly the large ones, whose damage shows in the middle of a row group.
      Path entry = entries.get((int) (which * which * which * entries.size()));
      IndexFiles.flip(entry, (int) (where * Files.size(entry)));
      damaged++;
    }
  }

  private void run(String statement) {
    history.add(statement);
    twins.larder.sql(statement);
  }

  private void releaseFills() {
    if (held != null) {
      held.close();
      held = null;
    }
    assertTrue(LarderPlugin.awaitFills(60_000));
  }

  void count(String what, long amount) {
    counts.merge(what, amount, Long::sum);
  }

  @Override
  public void close() throws IOException {
    TimeZone.setDefault(jvmZone);
    releaseFills();
    twins.larder.sql("LARDER EVICT TABLE " + table.name);
    twins.stock.sql("DROP TABLE " + table.name);
    FileUtils.deleteDirectory(table.folder.toFile());
  }
}
