package dev.larder.internal.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Bad input ends with status 2 and a message that names the value, before any work starts. */
public class LarderCommandTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void anUnknownChoiceListsTheKnownOnes() {
    assertRefused("'csv' is not one of [parquet, orc, delta, iceberg]", "bench", "--format", "csv");
    assertRefused("'3.4' is not one of [4.1, 3.5]", "demo", "--spark", "3.4");
    assertRefused(
        "[stock, larder, raw, index, comet, limit, stock-parquet, larder-parquet]",
        "bench",
        "--modes",
        "stock,fast");
    assertRefused("[tpcds, tpcds-by-day, tpch, events]", "bench", "--suite", "ssb");
    assertRefused("[local, hdfs, object-store]", "bench", "--source", "s3");
  }

  @Test
  public void numbersAndSizesAreChecked() {
    assertRefused("--rounds is 0. Give 1 or more.", "bench", "--rounds", "0");
    assertRefused("--new-application is -1", "bench", "--new-application=-1");
    assertRefused("--warmup is -1", "bench", "--warmup=-1");
    assertRefused("--scale is NaN", "bench", "--scale", "NaN");
    assertRefused("--scale is 0.0", "demo", "--scale", "0");
    assertRefused("--cache-size is 'lots'", "bench", "--cache-size", "lots");
  }

  @Test
  public void optionsThatContradictAreRefused() {
    assertRefused("contradicts --cold-rounds 2", "bench", "--no-cold", "--cold-rounds", "2");
    assertRefused("contradicts --take-turns", "bench", "--take-turns", "--one-by-one");
    assertRefused("Give --suite tpcds", "bench", "--suite", "tpch", "--shuffled");
    assertRefused("index needs store_sales", "bench", "--suite", "events", "--modes", "index");
    assertRefused("Add --source object-store", "bench", "--store-latency", "5");
    assertRefused("serves local files", "bench", "--source", "hdfs", "--data", "viewfs:///tpcds");
  }

  @Test
  public void whatAFormatCannotDoIsRefused() {
    for (String percent : List.of("-1.0", "100.0", "1.0E-5", "NaN")) {
      assertRefused("--deleted is " + percent, "bench", "--format=delta", "--deleted=" + percent);
    }
    assertRefused("which --format parquet lacks", "bench", "--deleted", "1");
    assertRefused("which --format orc lacks", "bench", "--format", "orc", "--deleted", "1");
    assertRefused("baseline for a table format", "bench", "--modes", "larder-parquet");
    assertRefused("index needs plain files", "bench", "--format", "delta", "--modes", "index");
    assertRefused("absolute paths", "bench", "--format", "iceberg", "--source", "object-store");
  }

  @Test
  public void settingsThatWouldDoNothingOrHarmAreRefused() {
    assertRefused("spark.hadoop.io.file.buffer.size", "bench", "--conf", "io.file.buffer.size=1");
    assertRefused(
        "Use --cache-dir", "bench", "--conf", "spark.larder.cache.dir=" + folder.getRoot());
  }

  @Test
  public void ownFilesNeedBothAPathAndAQuery() {
    String missing = folder.getRoot() + "/absent";
    assertRefused("--query needs --data", "demo", "--query", "SELECT 1");
    assertRefused("--data needs --query", "demo", "--data", folder.getRoot().toString());
    assertRefused(missing + " does not exist", "demo", "--data", missing, "--query", "SELECT 1");
  }

  @Test
  public void anArgumentThatStartsWithAnAtSignIsNotAFile() throws IOException {
    Path file = Files.writeString(folder.newFile().toPath(), "orc");
    assertRefused("'@" + file + "'", "bench", "--format", "@" + file);
  }

  @Test
  public void aCommandIsRequired() {
    assertRefused("See 'larder --help'");
    assertRefused("The commands are list, provision.", "pmem");
    Invocation.of("help", "evict").says(0, "Usage: larder evict");
  }

  private static void assertRefused(String expected, String... args) {
    Invocation.of((Object[]) args).says(2, expected);
  }
}
