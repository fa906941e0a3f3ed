package dev.larder.spark;

import static dev.larder.spark.testing.Messages.assertSays;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.settings.Setting;
import dev.larder.spark.internal.driver.SettingsReview;
import dev.larder.spark.internal.rpc.DriverLink;
import dev.larder.spark.internal.rpc.Endpoints;
import dev.larder.spark.internal.rpc.Message;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.LoggedWarnings;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.SparkEnv;
import org.apache.spark.rpc.RpcEndpointRef;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.types.DataTypes;
import org.junit.Before;
import org.junit.Test;

/** LARDER WARM, SHOW and EVICT. */
public class CacheStatementsTest {
  private final Twins twins = new Twins();
  private Path folder;

  @Before
  public void createTable() {
    folder = LocalSpark.newFolder().resolve("t");
    twins.stock.sql("DROP TABLE IF EXISTS steered");
    twins.stock.sql(
        "CREATE TABLE steered USING parquet PARTITIONED BY (day) LOCATION '"
            + folder
            + "' AS SELECT id, concat('n', id) AS name, int(id % 3) AS day FROM range(0, 9000, 1, 1)");
    Twins.settle();
  }

  private Row one(String sql) {
    List<Row> rows = twins.larder.sql(sql).collectAsList();
    assertEquals(rows.toString(), 1, rows.size());
    return rows.get(0);
  }

  private long misses(String sql) {
    return twins.same(sql).metric("larderMisses");
  }

  @Test
  public void warmingCachesTheNamedColumnsAndPartitionsOnly() {
    assertEquals(
        "[3000,0,1,0,0]", one("larder warm table steered (`ID`) partition (day = 1);").toString());
    Run run = twins.same("SELECT sum(id) FROM steered WHERE day = 1");
    assertEquals(0, run.sourceBytes());
    assertEquals(1, run.metric("larderHits"));

    assertEquals("[9000,1,5,0,0]", one("LARDER WARM TABLE steered").toString());
    assertEquals(0, twins.same("SELECT * FROM steered").sourceBytes());
  }

  @Test
  public void showAndEvictAgreeWithTheCachesFiles() throws IOException {
    assertEquals(List.of(), twins.larder.sql("LARDER SHOW TABLE steered").collectAsList());
    one("LARDER WARM TABLE parquet.`" + folder + "`");
    Row shown = one("LARDER SHOW TABLE steered");
    assertEquals("file:" + folder, shown.getAs("path"));
    assertEquals(LocalSpark.entriesOf(folder).size(), (long) shown.getAs("entries"));
    assertEquals(1, twins.larder.sql("LARDER SHOW").where("path = 'file:" + folder + "'").count());

    assertEquals(3, (long) one("LARDER EVICT TABLE steered PARTITION (day = 2)").getAs("entries"));
    assertEquals(0, misses("SELECT * FROM steered WHERE day < 2"));
    assertEquals(2, misses("SELECT * FROM steered"));
    one("LARDER EVICT TABLE steered");
    assertEquals(List.of(), LocalSpark.entriesOf(folder));
  }

  @Test
  public void aPredicateWarmsAndEvictsThePartitionsThatAQueryWouldRead() {
    twins
        .larder
        .udf()
        .register("is_odd", (UDF1<Integer, Boolean>) day -> day % 2 == 1, DataTypes.BooleanType);
    twins
        .stock
        .udf()
        .register("is_odd", (UDF1<Integer, Boolean>) day -> day % 2 == 1, DataTypes.BooleanType);
    for (String predicate :
        List.of(
            "day >= 1",
            "DAY BETWEEN 0 AND 1 -- the first two",
            "steered.day IN (0, 2, 7)",
            "concat('a;', day) = 'a;2' OR day IS NULL",
            "date_add(current_date(), day) > current_date() + 1",
            "is_odd(day)",
            "day > 9",
            "1 = 0",
            "true")) {
      long rows = twins.stock.sql("SELECT * FROM steered WHERE " + predicate).count();
      long days = rows / 3000;
      assertEquals(
          predicate,
          "[%d,0,%d,0,0]".formatted(rows, 2 * days),
          one("LARDER WARM TABLE steered WHERE " + predicate).toString());
      assertEquals(predicate, 0, misses("SELECT * FROM steered WHERE " + predicate));
      assertEquals(predicate, 6 - 2 * days, misses("SELECT * FROM steered"));
      assertEquals(
          predicate, 3 * days, one("LARDER EVICT TABLE steered WHERE " + predicate).getLong(2));
      assertEquals(predicate, 9 - 3 * days, one("LARDER EVICT TABLE steered").getLong(2));
    }
    assertEquals(
        "[3000,0,1,0,0]",
        one("LARDER WARM TABLE parquet.`" + folder + "` (id) PARTITION (day = 1) WHERE day < 2;")
            .toString());
  }

  @Test
  public void aRangeMayCoverManyPartitions() {
    Path many = LocalSpark.newFolder().resolve("many");
    twins
        .stock
        .sql("SELECT id, id AS p FROM range(0, 40, 1, 1)")
        .write()
        .partitionBy("p")
        .parquet(many.toString());
    Twins.settle();
    one("LARDER WARM TABLE parquet.`" + many + "`");
    long perFile = one("LARDER SHOW PATH '" + many + "'").getLong(3) / 40;
    assertEquals(
        37 * perFile, one("LARDER EVICT TABLE parquet.`" + many + "` WHERE p < 37").getLong(2));
    assertEquals(0, misses("SELECT * FROM parquet.`" + many + "` WHERE p >= 37"));
    assertEquals(37, misses("SELECT * FROM parquet.`" + many + "`"));
  }

  @Test
  public void whateverIsShownCanBeEvictedAfterItHasBeenDropped() throws IOException {
    Path odd = LocalSpark.newFolder().resolve("it's 100% \u00e9 #1");
    twins.stock.range(0, 10, 1, 1).write().parquet(odd.toString());
    Twins.settle();
    twins.larder.read().parquet(odd.toString()).collectAsList();
    one("LARDER WARM TABLE steered");
    twins.stock.sql("DROP TABLE steered");
    FileUtil.fullyDelete(folder.toFile());
    FileUtil.fullyDelete(odd.toFile());
    twins.larder.catalog().clearCache();
    refused("LARDER EVICT TABLE steered", "TABLE_OR_VIEW_NOT_FOUND", "LARDER EVICT PATH");

    assertEquals(0, one("LARDER EVICT PATH '" + folder + "/day'").getLong(2));
    assertEquals(3, one("LARDER EVICT PATH '" + folder + "/day=0/'").getLong(2));
    assertEquals(3, one("LARDER EVICT TABLE parquet.`file://" + folder + "/day=1`").getLong(2));
    assertEquals(3, one("LARDER SHOW TABLE parquet.`" + folder + "`").getLong(3));
    for (Path dropped : List.of(folder, odd)) {
      Row shown = one("LARDER SHOW PATH \"" + dropped.getParent() + "\"");
      Row evicted = one("LARDER EVICT PATH '" + shown.getString(1).replace("'", "\\'") + "'");
      assertEquals(shown.getLong(3), evicted.getLong(2));
      assertEquals(List.of(), LocalSpark.entriesOf(dropped.getParent()));
    }
  }

  @Test
  public void evictingAllLeavesNothingAndLogsNoWarning() {
    one("LARDER WARM TABLE steered");
    twins.larder.sql("CREATE OINDEX i ON steered (id)");
    twins.same("SELECT * FROM steered WHERE id = 5");
    assertTrue(LarderPlugin.awaitFills(30_000));
    List<String> warnings =
        LoggedWarnings.during(
            () -> {
              assertTrue(one("LARDER SHOW TABLE steered").getLong(4) > 0);
              assertTrue(one("larder evict all").getLong(2) > 9);
              assertEquals(List.of(), twins.larder.sql("LARDER SHOW").collectAsList());
            });
    assertEquals(List.of(), warnings);
    assertEquals(6, misses("SELECT * FROM steered"));
  }

  @Test
  public void anExecutorWithoutACacheIsPassedOver() throws Exception {
    one("LARDER WARM TABLE steered");
    RpcEndpointRef endpoint =
        Endpoints.listen(
            SparkEnv.get(),
            "without-cache",
            request -> {
              throw new IllegalStateException("This process has no cache");
            });
    new DriverLink(SparkEnv.get()).ask(new Message.Hello("7", "other", "", endpoint));
    assertEquals(9, one("LARDER EVICT TABLE steered").getLong(2));
  }

  @Test
  public void theNewerKeywordsAreStillNames() {
    for (String name : List.of("all", "path", "where")) {
      twins.table("`" + name + "`", "parquet", "SELECT id AS `" + name + "` FROM range(10)");
      assertEquals(10, one("LARDER WARM TABLE %1$s (%1$s)".formatted(name)).getLong(0));
      twins.larder.sql("CREATE OINDEX %1$s ON %1$s (%1$s)".formatted(name));
      assertEquals(2, one("LARDER SHOW TABLE " + name).getLong(3));
      assertEquals(2, one("LARDER EVICT TABLE " + name).getLong(2));
    }
  }

  @Test
  public void aPredicateOrPathThatCannotBeUsedIsRefusedAndNothingIsLost() throws IOException {
    one("LARDER WARM TABLE steered");
    twins.table("flat", "parquet", "SELECT 1 AS id");
    for (String verb : List.of("LARDER WARM TABLE ", "LARDER EVICT TABLE ")) {
      refused(
          verb + "steered WHERE day = 1 OR id > 5",
          "`id`, which is not a partition column",
          "[day]");
      refused(verb + "steered WHERE _metadata.file_size > 0", "not a partition column");
      refused(verb + "steered WHERE dya = 1", "`dya`", "`day`");
      refused(verb + "steered WHERE day", "BOOLEAN");
      refused(verb + "steered WHERE day > rand()", "not deterministic");
      refused(verb + "steered WHERE day = (SELECT 1)", "has a subquery");
      refused(verb + "flat WHERE id = 1", "leave the clause out");
    }
    refused("LARDER EVICT TABLE steered WHERE day = 1 oops", "'oops'", "the end of the predicate");
    refused("LARDER EVICT TABLE steered WHERE day = :day", "parameter markers");
    refused("LARDER EVICT TABLE steered WHERE day = 1; DROP TABLE steered", "'DROP'");
    refused(
        "LARDER EVICT TABLE steered WHERE day IN (" + "1, ".repeat(30_000) + "1)",
        "the limit is 65536");
    refused("LARDER EVICT PATH '" + folder + "/*'", "wildcards are not expanded", "Name a folder");
    refused("LARDER EVICT PATH ''", "not an absolute path", "LARDER SHOW");
    refused("LARDER EVICT PATH 'warehouse/t'", "'warehouse/t' is not an absolute path");
    refused("LARDER EVICT PATH '/" + "x".repeat(20_000) + "'", "the limit is");
    assertEquals(9, LocalSpark.entriesOf(folder).size());
  }

  @Test
  public void aSyntaxErrorShowsHowTheStatementGoes() {
    refused("LARDER WARM steered", "'steered': expected TABLE. Write LARDER WARM TABLE table [(");
    refused("LARDER EVICT steered", "'steered'. Write LARDER EVICT TABLE", "or LARDER EVICT ALL");
    refused("LARDER EVICT PATH /tmp/t", "expected text in single quotes");
    refused("LARDER WARM TABLE '/tmp/t'", "parquet.`/some/folder`");
    refused("LARDER WARM TABLE steered WHERE", "end of input: expected a predicate");
    refused("LARDER WARM TABLE steered PARTITION (day > 1)", "expected '='", "[WHERE predicate]");
    refused("LARDER STATUS", "LARDER WARM", "LARDER SHOW", "LARDER EVICT");
    refused("LARDER", "end of input", "LARDER SHOW");
    refused("SHOW SINDEX steered", "expected FROM or IN. Write SHOW OINDEX FROM table");
    refused("DROP OINDEX i", "expected ON. Write DROP OINDEX [IF EXISTS] name ON table");
  }

  @Test
  public void noMangledStatementGetsAntlrsOwnWords() throws IOException {
    Random random = new Random(15);
    List<String> samples = GrammarSamples.statements();
    int errors = 0;
    for (int run = 0; run < 1000; run++) {
      List<String> words =
          new ArrayList<>(List.of(samples.get(random.nextInt(samples.size())).split(" ")));
      String stray = List.of("", "x", "(", "ALL", "'", "=", "ON").get(random.nextInt(7));
      words.add(2 + random.nextInt(words.size() - 1), stray);
      words.remove(2 + random.nextInt(words.size() - 2));
      String sql = String.join(" ", words);
      try {
        twins.larder.sessionState().sqlParser().parsePlan(sql);
      } catch (ParseException e) {
        // Spark words the errors within a predicate or a value.
        if (e.getMessage().contains(sql.strip())) {
          errors++;
          assertSays(e.getMessage(), ". Write " + words.get(0));
          assertFalse(
              e.getMessage(),
              e.getMessage().matches("(?s).*(mismatched|extraneous|viable|<EOF>|\\{).*"));
        }
      }
    }
    assertTrue(errors + " errors", errors > 300);
  }

  @Test
  public void aSettingThatHasNoEffectIsSetWithAWarning() {
    List<String> logged =
        LoggedWarnings.during(
            () -> {
              for (Setting<?> setting : SettingsReview.declared()) {
                for (String name : setting.isPerSession() ? List.<String>of() : setting.names()) {
                  assertSays(
                      warningOf("SET " + name + "=7m"), name + "=7m has no effect", "--conf");
                }
              }
            });
    assertSays(logged.toString(), "spark.larder.cache.size=7m has no effect", "it was 1g then");
    assertEquals("7m", twins.larder.conf().get("spark.larder.cache.size"));
    assertSays(warningOf("SET spark.larder.cache.size"), "has no effect");
    assertSays(
        warningOf("SET spark.larder.cache.enable=false"),
        "Did you mean spark.larder.cache.enabled?");
    assertSays(warningOf("SET spark.sql.larder.enabled"), "Did you mean spark.larder.enabled?");
    assertSays(warningOf("SET spark.sql.oap.no.such=1"), "no effect in Larder");
    for (String sound :
        List.of(
            "spark.larder.cache.size=1g",
            "spark.larder.cache.compact=true",
            "spark.larder.index.enabled",
            "my.own=1")) {
      one("SET " + sound);
    }
  }

  @Test
  public void aSettingChangedInCodeIsWarnedOfAtTheNextScan() {
    twins.larder.conf().set("spark.larder.cache.lifetime", "application");
    List<String> logged =
        LoggedWarnings.during(
            () -> {
              misses("SELECT * FROM steered");
              misses("SELECT id FROM steered");
            });
    assertEquals(logged.toString(), 1, logged.size());
    assertSays(logged.get(0), "spark.larder.cache.lifetime=application has no effect", "was node");
  }

  private String warningOf(String set) {
    List<Row> rows = twins.larder.sql(set).collectAsList();
    assertEquals(set, 2, rows.size());
    assertEquals(set.split("[ =]", -1)[1], rows.get(0).getAs("key"));
    assertEquals("warning", rows.get(1).getAs("key"));
    return rows.get(1).getAs("value");
  }

  private void refused(String sql, String... phrases) {
    assertSays(
        assertThrows(AnalysisException.class, () -> twins.larder.sql(sql)).getMessage(), phrases);
  }

  @Test
  public void sparksOwnCacheTableKeepsItsMeaning() {
    twins.larder.sql("CACHE TABLE steered");
    one("LARDER EVICT TABLE steered");
    assertTrue(twins.larder.catalog().isCached("steered"));
    twins.larder.sql("UNCACHE TABLE steered");
    assertEquals("[1]", one("SELECT larder FROM (SELECT 1 AS larder) warm").toString());
  }

  @Test
  public void aMistakeIsNamed() {
    twins.larder.sql("CREATE TEMPORARY VIEW computed AS SELECT 1");
    Map.of(
            "LARDER WARM TABLE steered (nope)",
            "`nope` is not a column",
            "LARDER WARM TABLE absent",
            "absent",
            "LARDER EVICT TABLE steered PARTITION (id = 1)",
            "id",
            "LARDER SHOW TABLE computed",
            "computed")
        .forEach(
            (sql, cause) ->
                assertSays(
                    assertThrows(AnalysisException.class, () -> twins.larder.sql(sql)).getMessage(),
                    cause));
    twins.larder.conf().set("spark.larder.cache.tables", "another");
    assertSays(
        assertThrows(AnalysisException.class, () -> one("LARDER WARM TABLE steered")).getMessage(),
        "is not in spark.larder.cache.tables");
  }
}
