package dev.larder.spark;

import static dev.larder.spark.testing.Messages.assertSays;
import static dev.larder.spark.testing.Twins.byDefault;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;

import dev.larder.spark.testing.IndexFiles;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.Test;

/**
 * Indexes that an earlier release wrote still serve. The files in {@code index-format-1} and {@code
 * index-reading-1} must never be made again: a new format gets a folder of its own.
 */
public class StoredIndexesTest {
  /** With no identity in the file system, this and its length are the data file's version. */
  private static final FileTime WRITTEN = FileTime.fromMillis(1_700_000_000_000L);

  @Test
  public void versionOneServesEveryKindOfKey() throws Exception {
    Path folder = copyOf("/index-format-1");
    Twins twins = new Twins();
    twins.view("t", "parquet", RemoteFileSystem.uri(folder));
    assertEquals(List.of(), IndexFiles.check(twins.larder, "t"));
    for (String filter :
        List.of(
            "id = 2999",
            "ratio = -0.0",
            "ratio IS NULL",
            "text = 'v7' AND day = DATE '2020-01-02'",
            "wide < -1e21BD")) {
      Run run = twins.same("SELECT * FROM t WHERE " + filter);
      assertFalse(filter, run.rows().isEmpty());
      assertEquals(filter, 3000 - run.rows().size(), run.metric("larderIndexRowsSkipped"));
    }
  }

  /**
   * The samples' indexes were built in UTC. That on {@code day}, whose first value is in the year
   * 1000, was built with the other calendar, which their version of the reading does not record.
   */
  @Test
  public void versionOneServesUnlessItsValuesCouldBeWrong() throws Exception {
    StructType schema =
        new StructType()
            .add("id", "BIGINT")
            .add("day", "DATE")
            .add("tier", DataTypes.IntegerType, true, byDefault("3"))
            .add(
                "loaded",
                DataTypes.TimestampType,
                true,
                byDefault("TIMESTAMP '2024-01-01 00:00:00'"));
    for (String format : List.of("parquet", "orc")) {
      String uri = RemoteFileSystem.uri(copyOf("/index-reading-1/" + format));
      Twins twins =
          new Twins()
              .set("spark.sql.session.timeZone", "America/New_York")
              .set("spark.sql.ansi.enabled", false)
              .set("spark.sql.orc.filterPushdown", false)
              .set("orc.stripe.size", 1 << 20)
              .set("spark.sql.parquet.datetimeRebaseModeInRead", "CORRECTED");
      for (SparkSession spark : List.of(twins.stock, twins.larder)) {
        spark.read().format(format).schema(schema).load(uri).createOrReplaceTempView("t");
      }
      assertEquals(
          999, twins.same("SELECT id FROM t WHERE id = 7").metric("larderIndexRowsSkipped"));
      assertEquals(
          1, twins.same("SELECT id FROM t WHERE tier = 4").metric("larderIndexFilesSkipped"));
      String first = "SELECT id FROM t WHERE day = DATE'1000-01-01'";
      assertEquals(List.of("(0)"), twins.same(first).rows());
      assertEquals(1000, twins.same("SELECT id FROM t WHERE loaded >= '2024-01-01'").rows().size());

      List<String> problems = IndexFiles.check(twins.larder, "t");
      assertEquals(2, problems.size());
      assertSays(problems.toString(), "Index day", "Index loaded", "is stale");
      twins.larder.sql("REFRESH OINDEX ON t");
      assertEquals(999, twins.same(first).metric("larderIndexRowsSkipped"));
    }
  }

  private Path copyOf(String sample) throws Exception {
    Path stored = Path.of(getClass().getResource(sample).toURI());
    Path folder = LocalSpark.newFolder().resolve("data");
    for (Path file : IndexFiles.find(stored, ".*")) {
      Files.copy(file, folder.resolve(stored.relativize(file)));
    }
    Files.setLastModifiedTime(Twins.dataFile(folder), WRITTEN);
    return folder;
  }
}
