package dev.larder.internal.integration;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.compare.Agreement;
import dev.larder.internal.integration.process.Exit;
import dev.larder.internal.job.Answer;
import dev.larder.internal.job.JobReport;
import dev.larder.internal.job.Json;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.FormatJars;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import dev.larder.internal.report.QueryResult;
import dev.larder.internal.report.Result;
import dev.larder.internal.setup.Mode;
import dev.larder.internal.suite.DataFormat;
import dev.larder.internal.suite.DataSet;
import dev.larder.internal.suite.Suite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.BeforeClass;
import org.junit.ClassRule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Runs {@code larder bench} on real Delta and Iceberg tables, on both lines of Spark. */
public class TableFormatBenchIT {
  @ClassRule public static final TemporaryFolder FOLDER = new TemporaryFolder();

  private static final String TABLE = "store_sales";
  private static final String QUERY = "count.sql";

  @BeforeClass
  public static void writeTheQuery() throws IOException {
    Files.writeString(path(QUERY), "SELECT count(*), sum(ss_net_paid) FROM " + TABLE);
  }

  @Test
  public void deltaIsComparedWithParquet() throws Exception {
    assertCompared(DataFormat.DELTA, 0);
  }

  @Test
  public void deltaLosesRowsByVectors() throws Exception {
    assertCompared(DataFormat.DELTA, 1);
  }

  @Test
  public void icebergIsComparedWithParquet() throws Exception {
    assertCompared(DataFormat.ICEBERG, 0);
  }

  @Test
  public void icebergLosesRowsByVectors() throws Exception {
    assertCompared(DataFormat.ICEBERG, 1);
  }

  private static void assertCompared(DataFormat format, double deleted) throws Exception {
    DataSet data = new DataSet(Suite.TPCDS, path("tpc ds").toString(), 0.01, format, deleted);
    // What a killed run leaves: a part of the table, and the marker.
    Path table = Files.createDirectories(Path.of(data.table(TABLE)));
    Files.writeString(table.resolve("part-0.parquet"), "PAR1");
    Files.createFile(Path.of(data.unfinishedMarker(TABLE)));

    for (SparkVersion line : SparkVersion.values()) {
      String output = bench(data, line);
      boolean isFirst = line == SparkVersion.values()[0];
      assertEquals(output, isFirst, output.contains(format + ": writing"));
      assertEquals(output, isFirst && deleted > 0, output.contains("vectors for 2 of 2 files"));
      Result result = Json.read(path("out/result.json"), Result.class);
      QueryResult larder = result.modes().get(Mode.LARDER).queries().get(path(QUERY).toString());
      assertEquals(Agreement.SAME, larder.rows().verdict());
      assertEquals(1, result.modes().get(Mode.LARDER_PARQUET).cache().hitRate(), 0);
      assertTrue(output, result.tableFormat().geometricMean().warmLessPlanningVersusParquet() > 0);
      assertEquals(
          deleted, 100 * (1 - count(Mode.STOCK) / count(Mode.LARDER_PARQUET)), deleted / 10);
    }
    assertFalse(Files.exists(Path.of(data.unfinishedMarker(TABLE))));
    assertNotEquals(List.of(), dataFiles(data));
    assertEquals(dataFiles(data.in(DataFormat.PARQUET)), dataFiles(data));
  }

  private static String bench(DataSet data, SparkVersion line) throws Exception {
    ProcessBuilder command =
        Exit.larder(
            "bench",
            "--scale=0.01",
            "--heap=1g",
            "--warmup=0",
            "--rounds=1",
            "--no-cold",
            "--data=" + data.root(),
            "--format=" + data.format(),
            "--deleted=" + data.deletedText(),
            "--spark=" + line,
            "--queries=" + path(QUERY),
            "--output=" + path("out"));
    // The command runs with LARDER_NO_BUILD, and so would not fetch the format's jars itself.
    try (WorkFolder workFolder = new WorkFolder()) {
      new FormatJars(Checkout.current(), workFolder, System.out::println).of(data.format(), line);
    }
    return Exit.of(command).success();
  }

  private static double count(Mode mode) throws IOException {
    Answer answer =
        Json.read(path("out/" + mode + "/report.json"), JobReport.class)
            .answersOf(path(QUERY).toString())
            .get(0);
    return Double.parseDouble(answer.rows().get(0).get(0));
  }

  /** The name and size of each Parquet file of the table, but for Delta's checkpoints. */
  private static List<String> dataFiles(DataSet data) throws IOException {
    try (Stream<Path> files = Files.walk(Path.of(data.table(TABLE)))) {
      return files
          .filter(file -> file.toString().endsWith(".parquet"))
          .filter(file -> !file.getParent().endsWith("_delta_log"))
          .map(file -> file.getFileName() + " " + file.toFile().length())
          .sorted()
          .toList();
    }
  }

  private static Path path(String name) {
    return FOLDER.getRoot().toPath().resolve(name);
  }
}
