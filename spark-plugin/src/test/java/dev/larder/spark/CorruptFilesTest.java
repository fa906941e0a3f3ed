package dev.larder.spark;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.testing.IndexFiles;
import dev.larder.spark.testing.ParquetEdits;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** Under {@code ignoreCorruptFiles} a scan loses just the rows that Spark's would. */
@RunWith(Parameterized.class)
public class CorruptFilesTest {
  private static final String ROWS =
      "SELECT id, id div 10000 AS day, md5(string(id)) AS body FROM range(40000)";
  private static final String SUMMARY = "SELECT count(*), sum(id), max(body) FROM t";
  private static final List<String> QUERIES =
      List.of(
          SUMMARY,
          SUMMARY + " WHERE id = 35000",
          SUMMARY + " WHERE id % 10000 = 9999",
          SUMMARY + " WHERE id IN (5, 35000)",
          SUMMARY + " WHERE day <> 1",
          SUMMARY.replace("(id)", "(t.id)") + " JOIN range(35000, 35010) r ON t.id = r.id",
          "SELECT count(*), sum(id) FROM t",
          "SELECT count(*) FROM t");

  private final Twins twins = new Twins().set("spark.sql.files.ignoreCorruptFiles", true);

  @Parameterized.Parameter public String format;

  @Parameterized.Parameters(name = "{0}")
  public static List<String> formats() {
    return List.of("parquet", "orc");
  }

  @Test
  public void whateverIsCachedOrIndexedAndWhereverTheFaultLies() throws IOException {
    Set<List<String>> losses = new HashSet<>();
    for (double share : new double[] {0.27, 0.45, 0.6}) {
      Path folder = create();
      Path file = Twins.dataFile(folder);
      byte[] bytes = Files.readAllBytes(file);
      int at = (int) (bytes.length * share);
      Arrays.fill(bytes, at, at + 2000, (byte) 0xff);
      if (share == 0.6) {
        // Only Hadoop's checksums of a local file find this one.
        Files.write(file, bytes);
        Twins.settle();
      } else {
        ParquetEdits.overwrite(file, bytes);
      }
      twins.set("spark.sql." + format + ".columnarReaderBatchSize", share == 0.45 ? 1000 : 4096);
      for (String statement :
          List.of("SELECT 1", "LARDER WARM TABLE t", "CREATE OINDEX i ON t (id)")) {
        twins.larder.sql(statement);
        QUERIES.forEach(twins::same);
      }
      losses.add(twins.same(SUMMARY).rows());
      twins.larder.conf().set("spark.larder.cache.content", "raw");
      QUERIES.forEach(twins::same);
      twins.larder.conf().set("spark.larder.cache.content", "decoded");
    }
    assertTrue(losses.toString(), losses.size() > 1 && !losses.toString().contains("(40000,"));
  }

  @Test
  public void soundFilesAreStillCachedAndIndexed() {
    create();
    assertEquals(8, twins.served(SUMMARY).metric("larderHits"));
    twins.forget();
    twins.served(SUMMARY + " WHERE id = 35000");
    twins.larder.sql("CREATE OINDEX i ON t (id)");
    assertEquals(
        39_999, twins.served(SUMMARY + " WHERE id = 35000").metric("larderIndexRowsSkipped"));
  }

  @Test
  public void rawBlocksRaiseNoErrorForBytesThatSparkDoesNotRead() throws IOException {
    twins.set("spark.sql.files.ignoreCorruptFiles", false);
    twins.larder.conf().set("spark.larder.cache.content", "raw");
    Path file = Twins.dataFile(create());
    IndexFiles.flip(file, (int) (Files.size(file) / 8));
    Twins.settle();
    twins.failsAlike(spark -> spark.table("t"));
    twins.same("SELECT sum(id) FROM t");
  }

  private Path create() {
    Map<String, String> options = new HashMap<>(ParquetEdits.groupsOf(10_000));
    options.put("compression", format.equals("orc") ? "zlib" : "gzip");
    options.put("orc.compress.size", "16384");
    return twins.table("t", format, twins.stock.sql(ROWS), options);
  }
}
