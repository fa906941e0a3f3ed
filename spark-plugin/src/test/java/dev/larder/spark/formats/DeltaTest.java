package dev.larder.spark.formats;

import static dev.larder.spark.testing.Messages.assertSays;
import static dev.larder.spark.testing.TableFormat.served;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.internal.plan.LarderScanExec;
import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.TableFormat;
import dev.larder.spark.testing.TableFormat.Stored;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.junit.Test;

/** Delta's own features give Delta's rows from the cache. */
public class DeltaTest {
  private static final String ROWS =
      "SELECT id, tinyint(id % 100) AS k, named_struct('a', id, 'b', -id) AS `my/struct` FROM range(0, 3000, 1, 1)";

  private final Twins twins = TableFormat.twins();

  @Test
  public void idMappingWideningAndRowTracking() {
    Stored t =
        create(
            "delta.enableDeletionVectors = true, delta.columnMapping.mode = 'id', delta.enableTypeWidening = true, delta.enableRowTracking = true",
            ROWS);
    String all = "SELECT *, _metadata.row_id, _metadata.row_commit_version FROM " + t;
    served(twins, all);
    twins.larder.sql("UPDATE " + t + " SET id = -id WHERE k = 5");
    twins.change(
        t.name(),
        "ALTER TABLE " + t + " ALTER COLUMN k TYPE INT",
        "ALTER TABLE " + t + " RENAME COLUMN `my/struct`.a TO c",
        "ALTER TABLE " + t + " ADD COLUMN `my/struct`.a BIGINT");
    served(twins, all);
    assertEquals(
        List.of("(30, 0, 3000)"),
        served(
                twins,
                "SELECT count_if(id < 0), count(`my/struct`.a), count(DISTINCT _metadata.row_id) FROM "
                    + t)
            .rows());
  }

  @Test
  public void clonesAndTheChangeFeed() throws IOException {
    Stored t =
        create(
            "delta.enableDeletionVectors = true, delta.enableChangeDataFeed = true",
            ROWS.replace("my/", ""));
    twins.larder.sql("DELETE FROM " + t + " WHERE k = 1");
    twins.larder.sql("DELETE FROM " + t + " WHERE k = 2");
    served(twins, "SELECT * FROM " + t);

    Stored clone = TableFormat.DELTA.newTable(true);
    twins.stock.sql(
        "CREATE TABLE %s SHALLOW CLONE %s %s"
            .formatted(clone, t, TableFormat.DELTA.location(clone, true)));
    assertTrue(
        "a clone shares its source's fibers",
        twins.same("SELECT * FROM " + clone).metric("larderHits") >= 9);
    twins.larder.sql("DELETE FROM " + clone + " WHERE k = 3");
    assertEquals(2910, served(twins, "SELECT * FROM " + clone).rows().size());
    assertEquals(2940, served(twins, "SELECT * FROM " + t).rows().size());

    // The feed's scans are in a plan of its own, so the file system is the only witness.
    String feed =
        "SELECT id, _change_type, _commit_version FROM table_changes('%s', 0)".formatted(t);
    List<String> expected = twins.same(feed).sortedRows();
    assertEquals(3060, expected.size());
    RemoteFileSystem.READS.clear();
    assertEquals(expected, Run.of(twins.larder.sql(feed)).sortedRows());
    assertEquals(Set.of(), TableFormat.filesRead(".*\\.parquet"));
  }

  @Test
  public void credentialsAndTimeTravelAmongTheOptionsKeepATableWarm() {
    Stored t = create("", "SELECT id FROM range(0, 3000, 1, 1)");
    String path = RemoteFileSystem.uri(t.folder());
    Function<Map<String, String>, Run> read =
        options -> Run.of(twins.larder.read().format("delta").options(options).load(path));
    assertEquals(3, read.apply(Map.of("fs.remote.token", "first")).metric("larderMisses"));
    assertEquals(
        3,
        read.apply(Map.of("fs.remote.token", "second", "versionAsOf", "0")).metric("larderHits"));
    served(twins, "SELECT id FROM " + t);
    twins.set("spark.sql.parquet.datetimeRebaseModeInRead", "LEGACY");
    assertEquals(3, twins.same("SELECT id FROM " + t).metric("larderMisses"));
  }

  @Test
  public void aConvertedTableDoesNotUseItsOldIndex() {
    Path folder = twins.table("plain", "parquet", "SELECT id FROM range(30000)");
    twins.larder.sql("CREATE OINDEX i ON plain (id)");
    twins.stock.sql("CONVERT TO DELTA parquet.`" + folder + "`");
    Run run = served(twins, "SELECT id FROM delta.`" + folder + "` WHERE id = 5");
    assertEquals(0, run.metric("larderIndexLookups"));
  }

  @Test
  public void rowsCountedFromTheStartOfAFileAreLeftToDelta() {
    Stored t = create("delta.enableDeletionVectors = true", "SELECT id FROM range(0, 3000, 1, 1)");
    twins.set("spark.databricks.delta.deletionVectors.useMetadataRowIndex", false);
    twins.larder.sql("DELETE FROM " + t + " WHERE id % 3 = 0");
    Run run = twins.same("SELECT id FROM " + t);
    assertEquals(2000, run.rows().size());
    assertSays(
        run.nodes(LarderScanExec.class).get(0).whyNotCached(), "useMetadataRowIndex is false");
  }

  private Stored create(String properties, String rows) {
    return TableFormat.DELTA.create(twins, "", properties, 1000, rows);
  }
}
