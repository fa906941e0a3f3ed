package dev.larder.spark;

import static dev.larder.spark.testing.IndexFiles.check;
import static dev.larder.spark.testing.Messages.assertSays;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.larder.spark.testing.Drivers;
import dev.larder.spark.testing.IndexFiles;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.After;
import org.junit.Test;

/** The OINDEX statements, as people type them. */
public class IndexStatementsTest {
  private final Twins twins = new Twins();
  private final SparkSession spark = twins.larder;

  @After
  public void dropTables() {
    for (String table : List.of("oap_test", "sales", "renamed")) {
      spark.sql("DROP TABLE IF EXISTS " + table);
    }
  }

  @Test
  public void oapsFirstRunPassesAsTyped() {
    Path folder = LocalSpark.newFolder();
    spark.sql(
        "CREATE TABLE oap_test (a INT, b STRING) USING parquet OPTIONS (path '" + folder + "')");
    spark.sql(
        "insert overwrite table oap_test select id, concat('this is test ', id) from range(1, 30001)");
    spark.sql("create oindex index1 on oap_test (a)");
    Dataset<Row> shown = spark.sql("show oindex from oap_test");
    assertEquals(
        "[table, key_name, seq_in_index, column_name, collation, index_type, enabled]",
        Arrays.toString(shown.columns()));
    assertEquals("[[oap_test,index1,0,a,A,BTREE,true]]", shown.collectAsList().toString());
    Run run = twins.same("SELECT * FROM oap_test WHERE a = 1");
    assertEquals(1, run.rows().size());
    assertEquals(29_999, run.metric("larderIndexRowsSkipped"));
    assertEquals(30_000, spark.read().parquet(folder + "/*").count());
    spark.sql("drop oindex index1 on oap_test");
    assertEquals("[]", show("oap_test"));
    assertEquals(List.of(), IndexFiles.find(folder, "_index1.*"));
    assertEquals(
        0, twins.same("SELECT * FROM oap_test WHERE a = 1").metric("larderIndexRowsSkipped"));
  }

  @Test
  public void takesAnyCaseQuotesCommentsAndPaths() {
    Path folder = twins.table("t", "parquet", "SELECT id AS `On`, id % 3 AS `a``b` FROM range(10)");
    String path = "parquet.`" + folder + "`";
    spark.sql(
        "-- note\r\n/* a /* nested */ one */ Create SINDEX `My ../é` ON t (`on` DESC, `A``B` asc) using Bitmap ;;");
    spark.sql("CREATE OINDEX IF NOT EXISTS `my ../É` ON " + path + " (on)");
    assertEquals("[[t,My ../é,0,On,D,BITMAP,true], [t,My ../é,1,a`b,A,BITMAP,true]]", show("t"));
    assertEquals(2, spark.sql("SHOW OINDEX IN " + path).count());
    spark.sql("DROP OINDEX IF EXISTS other ON t");
    spark.sql("DROP OINDEX `MY ../é` ON " + path);
    assertEquals("[]", show("t"));
    assertEquals("oindex", spark.sql("SELECT 'oindex' AS oindex").first().getString(0));
    assertEquals(
        7, spark.sql("SELECT :oindex", Map.<String, Object>of("oindex", 7)).first().get(0));
  }

  @Test
  public void eachMistakeIsNamed() {
    Path folder = twins.table("t", "parquet", "SELECT id, array(id) AS list FROM range(10)");
    twins.table("text", "json", "SELECT 1 AS id");
    spark.sql("CREATE TEMP VIEW few AS SELECT * FROM t WHERE id > 5");
    spark.sql("CREATE OINDEX i ON t (id)");
    List<Path> before = IndexFiles.find(folder, ".*");
    refused("CREATE OINDEX j ON nowhere (id)", "`nowhere`");
    refused("CREATE OINDEX j ON t (idd)", "no column `idd`", "[id, list]");
    refused("CREATE OINDEX I ON t (id)", "already has an index `i`");
    refused("CREATE OINDEX j ON t (list)", "`list`", "ARRAY<BIGINT>");
    refused("CREATE OINDEX j ON t (id, ID)", "`ID` twice");
    refused("CREATE OINDEX j ON text (id)", "`text`", "JSON");
    refused("CREATE OINDEX j ON few (id)", "`few` cannot have an index");
    refused("CREATE OINDEX " + "j".repeat(65) + " ON t (id)", "1 to 64 bytes");
    refused("CREATE OINDEX j ON t (id) PARTITION (day = 1)", "`day` is not a partition column");
    refused("DROP OINDEX j ON t", "no index `j`", "[i]");
    refused("CREATE OINDEX j ON t (id) USING HASH", "'HASH'", "BTREE");
    refused("CREATE OINDEX j ON t ()", "')'", "a name");
    refused("REFRESH OINDEX ON", "end of input");
    assertEquals(before, IndexFiles.find(folder, ".*"));
  }

  @Test
  public void explainNamesTheIndexOrSaysWhyNot() {
    twins.table("t", "parquet", "SELECT id AS a, id % 100 AS b, id AS c FROM range(10000)");
    for (String index :
        List.of("on_a ON t (a)", "on_ab ON t (a, b)", "on_b ON t (b)", "on_c ON t (c)")) {
      spark.sql("CREATE OINDEX " + index);
    }
    spark.sql("DISABLE OINDEX On_C");
    assertSays(
        explain("SELECT * FROM t WHERE a = 5 AND c = 5"),
        "Index on_a: used: BTREE on a",
        "Index on_ab: not used: on_a serves a",
        "Index on_b: not used: no predicate that it can serve narrows b",
        "Index on_c: not used: it is disabled");
    assertSays(
        explain("SELECT * FROM t WHERE a = 5 AND b = 5"), "Index on_ab: used: BTREE on a, b");
    assertSays(explain("SELECT * FROM t WHERE b > 5"), "Index on_b: not used: too many rows");
    assertSays(
        explain("SELECT * FROM t WHERE b = (SELECT min(id) FROM range(3))"), "Index on_b: used");
    assertSays(show("t"), "[t,on_c,0,c,A,BTREE,false]");
    assertEquals(0, twins.same("SELECT * FROM t WHERE c = 5").metric("larderIndexLookups"));
    spark.sql("ENABLE OINDEX on_c");
    assertEquals(1, twins.same("SELECT * FROM t WHERE c = 5").metric("larderIndexLookups"));
    spark.sql("SET spark.sql.oap.oindex.enabled=false");
    assertEquals(0, twins.same("SELECT * FROM t WHERE c = 5").metric("larderIndexLookups"));
  }

  @Test
  public void anUnknownNameIsDisabledWithAWarning() throws Exception {
    createSales();
    twins.table("t", "parquet", "SELECT id FROM range(10)");
    spark.sql("CREATE OINDEX by_item ON sales (item)");
    spark.sql("CREATE OINDEX of_view ON t (id)");
    // As if another application had built them.
    Drivers.of(spark).indexNames().clear();
    for (String sql :
        List.of("DISABLE OINDEX By_Item", "ENABLE OINDEX by_item", "DISABLE OINDEX of_view")) {
      assertEquals(sql, List.of(), spark.sql(sql).collectAsList());
    }
    for (String verb : List.of("ENABLE", "DISABLE")) {
      assertSays(
          spark.sql(verb + " OINDEX by_itme").first().getString(0),
          "no index `by_itme`",
          "Did you mean `by_item`?");
    }
    spark.sql("CREATE OINDEX by_itme ON sales (id)");
    assertSays(show("sales"), "[sales,by_itme,0,id,A,BTREE,false]");
    spark.sql("SET spark.larder.index.enabled=false");
    assertSays(
        spark.sql("ENABLE OINDEX by_itme").first().getString(0),
        "spark.larder.index.enabled is false");
  }

  @Test
  public void partitionsAreIndexedAndDroppedOneByOne() {
    createSales();
    String lookup = "SELECT * FROM sales WHERE item = 7";
    spark.sql("CREATE OINDEX i ON default.sales (item) PARTITION (day = DATE '2020-01-01')");
    assertEquals(1, twins.same(lookup).metric("larderIndexLookups"));
    assertEquals(List.of(), check(spark, "sales PARTITION (day = '2020-01-01')"));
    assertEquals(2, check(spark, "sales").size());
    spark.sql("CREATE OINDEX i ON sales (item) PARTITION (DAY = '2020-01-02')");
    assertEquals(2, twins.same(lookup).metric("larderIndexLookups"));
    assertEquals(1, twins.same(lookup + " AND day = '2020-01-02'").metric("larderIndexLookups"));
    refused("CREATE OINDEX i ON sales (item) PARTITION (day = '2020-01-02')", "already has");
    refused("CREATE OINDEX j ON sales (day)", "`day` is a partition column");
    refused("REFRESH OINDEX ON sales PARTITION (day = 'soon')", "'soon' is not a value");
    refused("REFRESH OINDEX ON sales PARTITION (day = '2021-01-01')", "no files in the partition");
    spark.sql("DROP OINDEX i ON sales PARTITION (day = '2020-01-01')");
    assertEquals(1, twins.same(lookup).metric("larderIndexLookups"));
    spark.sql("REFRESH OINDEX ON sales");
    assertEquals(3, twins.same(lookup).metric("larderIndexLookups"));
  }

  @Test
  public void showFollowsARenameAndAnOverwrite() {
    createSales();
    spark.sql("CREATE OINDEX i ON sales (item)");
    spark.sql("ALTER TABLE sales RENAME TO renamed");
    assertEquals("[[renamed,i,0,item,A,BTREE,true]]", show("renamed"));
    assertEquals(
        3, twins.same("SELECT * FROM renamed WHERE item = 7").metric("larderIndexLookups"));
    spark.sql("INSERT OVERWRITE renamed SELECT 1, 7, DATE '2020-01-01'");
    assertEquals("[]", show("renamed"));
  }

  @Test
  public void anIndexKeptElsewhereOutlivesAnOverwriteAndADroppedColumn() {
    Path elsewhere = LocalSpark.newFolder();
    spark.sql("SET spark.sql.oap.index.directory=" + elsewhere);
    Path folder = twins.table("t", "parquet", "SELECT id AS a, id AS b FROM range(1000)");
    spark.sql("CREATE OINDEX i ON t (b)");
    assertEquals(List.of(), IndexFiles.find(folder, "_larder"));
    assertEquals(1, IndexFiles.parts(elsewhere).size());
    twins.stock.sql("SELECT 1L AS a, 5L AS b").write().mode("overwrite").parquet(folder.toString());
    twins.view("t", "parquet", folder.toString());
    assertEquals("[[t,i,0,b,A,BTREE,false]]", show("t"));
    assertSays(explain("SELECT * FROM t WHERE b = 5"), "not used: it is for other files");
    spark.sql("REFRESH OINDEX ON t");
    assertEquals("[[t,i,0,b,A,BTREE,true]]", show("t"));
    assertEquals(1, IndexFiles.parts(elsewhere).size());
    spark.read().schema("a LONG").parquet(folder.toString()).createOrReplaceTempView("t");
    assertEquals("[[t,i,0,b,A,BTREE,false]]", show("t"));
    assertSays(check(spark, "t").toString(), "no longer has");
  }

  private void createSales() {
    spark.sql(
        "CREATE TABLE sales (id LONG, item INT, day DATE) USING parquet PARTITIONED BY (day)");
    spark.sql(
        "INSERT INTO sales SELECT id, int(id % 100), DATE '2020-01-01' + int(id % 3) FROM range(0, 3000, 1, 1)");
    Twins.settle();
  }

  private String show(String table) {
    return spark.sql("SHOW OINDEX FROM " + table).collectAsList().toString();
  }

  private String explain(String sql) {
    return spark.sql("EXPLAIN " + sql).first().getString(0);
  }

  private void refused(String sql, String... phrases) {
    assertSays(
        assertThrows(sql, AnalysisException.class, () -> spark.sql(sql)).getMessage(), phrases);
  }
}
