package dev.larder.safety;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.MiniCluster;
import dev.larder.internal.launch.WorkFolder;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.junit.Test;

/** What a split asks of a real NameNode, going by its audit log. */
public class HdfsCallsIT {
  private static final String SQL = "SELECT sum(id), max(h) FROM t";

  private final Twins twins = new Twins();

  @Test
  public void aHitIsAuditedAsAReadAndAMissOpensTheFileOnce() throws Exception {
    String rows = "SELECT id, xxhash64(id) AS h FROM range(100000)";
    Map<String, Path> folders =
        Map.of("parquet", twins.table("t", "parquet", rows), "orc", twins.table("t", "orc", rows));
    try (WorkFolder work = new WorkFolder()) {
      MiniCluster hdfs =
          MiniCluster.hdfs(
              Checkout.current(), work, folders.values().stream().map(Path::toString).toList());
      Path log = hdfs.cacheFolder().resolveSibling("audit.log");
      for (Map.Entry<String, Path> table : folders.entrySet()) {
        twins.view("t", table.getKey(), hdfs.inHdfs(table.getValue().toString()));
        Path file = Twins.dataFile(table.getValue());
        List<String> stock = new ArrayList<>();
        List<String> cold = new ArrayList<>();
        List<String> warm = new ArrayList<>();
        List<String> expected = audited(twins.stock, log, file, stock).rows();
        assertEquals(expected, audited(twins.larder, log, file, cold).rows());
        Run hit = audited(twins.larder, log, file, warm);
        System.out.printf("%s: stock %s; cold %s; warm %s%n", table.getKey(), stock, cold, warm);
        assertEquals(expected, hit.rows());
        assertEquals(2, hit.metric("larderHits"));
        assertEquals(List.of("getfileinfo", "open"), warm);
        // The third call follows the read of the footer, and the fourth precedes the publishing.
        assertEquals(List.of("getfileinfo", "open", "getfileinfo", "getfileinfo"), cold);
        assertTrue(stock.toString(), stock.size() >= warm.size());
      }
    } finally {
      LocalSpark.stop();
    }
  }

  /** Runs the query, and collects the commands that the log has gained for one file. */
  private static Run audited(SparkSession spark, Path log, Path file, List<String> commands)
      throws IOException {
    int before = Files.readAllLines(log).size();
    Run run = Run.of(spark.sql(SQL));
    Files.readAllLines(log).stream()
        .skip(before)
        .filter(line -> line.contains("src=" + file + "\t"))
        .forEach(line -> commands.add(line.replaceFirst(".*\tcmd=(\\w+).*", "$1")));
    return run;
  }
}
