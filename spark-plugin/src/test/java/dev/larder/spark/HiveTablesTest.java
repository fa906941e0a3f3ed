package dev.larder.spark;

import static dev.larder.spark.testing.Messages.assertSays;
import static org.junit.Assert.assertEquals;

import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.util.List;
import java.util.Map;
import org.junit.Test;

/** Hive tables that Spark converts to its own readers are cached like any other. */
public class HiveTablesTest {
  @Test
  public void convertedTablesAreServed() {
    Twins twins =
        new Twins(
            LocalSpark.with(
                Map.of(
                    "spark.sql.catalogImplementation", "hive",
                    "spark.hadoop.javax.jdo.option.ConnectionURL",
                        "jdbc:derby:memory:metastore;create=true",
                    "spark.hadoop.hive.exec.scratchdir", LocalSpark.newFolder() + "/scratch",
                    "spark.hadoop.hive.exec.dynamic.partition.mode", "nonstrict")));
    for (String format : List.of("parquet", "orc")) {
      String table = "hive_" + format;
      twins.stock.sql(
          "CREATE TABLE "
              + table
              + " (id BIGINT, c CHAR(5), v VARCHAR(9)) PARTITIONED BY (p INT) STORED AS "
              + format);
      twins.stock.sql(
          "INSERT INTO "
              + table
              + " SELECT id, string(id % 50), string(id), int(id % 2) FROM range(5000)");
      Twins.settle();
      twins.served("SELECT * FROM " + table);
      assertEquals(
          100, twins.served("SELECT * FROM " + table + " WHERE c = '7' AND p = 1").rows().size());
      twins.larder.sql("CREATE OINDEX i ON " + table + " (v)");
      Run lookup = twins.same("SELECT * FROM " + table + " WHERE v = '7' AND p = 1");
      assertEquals(2499, lookup.metric("larderIndexRowsSkipped"));

      String setting =
          "spark.sql.hive.convertMetastore" + (format.equals("orc") ? "Orc" : "Parquet");
      Run bySerDe = twins.set(setting, false).same("SELECT max(v) FROM " + table + " WHERE p = 1");
      assertSays(bySerDe.plan().toString(), "NotCachedByLarder: Hive's SerDe reads it", setting);
    }
  }
}
