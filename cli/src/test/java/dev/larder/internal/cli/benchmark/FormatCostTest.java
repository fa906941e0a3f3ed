package dev.larder.internal.cli.benchmark;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.job.Answer;
import dev.larder.internal.job.Execution;
import dev.larder.internal.job.JobReport;
import dev.larder.internal.job.Json;
import dev.larder.internal.job.MemoryUse;
import dev.larder.internal.job.Phase;
import dev.larder.internal.job.Round;
import dev.larder.internal.job.ScanFigures;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.report.FormatCost;
import dev.larder.internal.report.Result;
import dev.larder.internal.setup.Mode;
import dev.larder.internal.setup.Schedule;
import dev.larder.internal.setup.Setup;
import dev.larder.internal.setup.Source;
import dev.larder.internal.setup.Workload;
import dev.larder.internal.suite.DataFormat;
import dev.larder.internal.suite.DataSet;
import dev.larder.internal.suite.Query;
import dev.larder.internal.suite.Suite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Checks the comparison of a table format with plain Parquet on made-up measurements. */
public class FormatCostTest {
  private static final ScanFigures SERVED = scans(0, "LarderBatchScan");

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private final Map<Mode, JobReport> reports =
      new EnumMap<>(
          Map.of(
              Mode.STOCK, report("1", 1000, 200, SERVED),
              Mode.LARDER, report("1", 300, 150, SERVED),
              Mode.STOCK_PARQUET, report("1", 800, 80, SERVED),
              Mode.LARDER_PARQUET, report("1", 200, 90, SERVED)));

  @Test
  public void planningIsTheDriversExtraTimeOnTheFormat() throws IOException {
    Result result = result(0);
    assertEquals(60, cost().formatPlanningMillis(), 0);
    assertEquals(new FormatCost.Ratios(1.5, 1.2, 1.1), cost().ratios());
    assertEquals(1.2, result.tableFormat().geometricMean().warmLessPlanningVersusParquet(), 1e-9);
    String text = new TextReport(result).text();
    assertTrue(text, text.matches("(?s).*\nq +120 +60 +60 +1.50x +1.20x +1.10x +all\n.*"));
  }

  @Test
  public void lardersOwnWorkOnTheDriverDoesNotPassForTheFormats() throws IOException {
    reports.put(Mode.LARDER, report("1", 500, 350, SERVED));
    assertEquals(120, cost().formatPlanningMillis(), 0);
    reports.remove(Mode.STOCK_PARQUET);
    assertEquals(260, cost().formatPlanningMillis(), 0);
  }

  @Test
  public void planningIsNeverNegative() throws IOException {
    reports.put(Mode.LARDER, report("1", 300, 70, SERVED));
    assertEquals(0, cost().formatPlanningMillis(), 0);
  }

  @Test
  public void hitsDoNotHideAScanOrAReadThatWasLeftToSpark() throws IOException {
    for (ScanFigures scans : List.of(scans(0, "BatchScan", "LarderScan"), scans(1, "LarderScan"))) {
      reports.put(Mode.LARDER, report("1", 300, 150, scans));
      assertFalse(scans.toString(), cost().servedFromCache());
    }
  }

  @Test
  public void theRowsOfPlainParquetAreComparedUnlessSomeWereDeleted() throws IOException {
    reports.put(Mode.LARDER_PARQUET, report("2", 200, 90, SERVED));
    assertEquals(1, result(0).problems().size());
    assertEquals(List.of(), result(1).problems());
    assertNull(result(1).modes().get(Mode.LARDER_PARQUET).queries().get("q").rows());
    reports.put(Mode.LARDER, report("2", 300, 150, SERVED));
    assertEquals(1, result(1).problems().size());
  }

  @Test
  public void eachShareOfDeletedRowsHasItsOwnTablesFromTheSameParquet() throws IOException {
    Workload workload = result(0.5).setup().workload();
    assertEquals("/data/sf1/iceberg-deleted-0.5", workload.dataOf(Mode.LARDER).folder());
    assertEquals("/data/sf1/parquet", workload.dataOf(Mode.LARDER_PARQUET).folder());
    assertEquals("/data/sf1/iceberg", result(0).setup().workload().data().folder());
  }

  @Test
  public void aResultIsReadBackWithOrWithoutTheFieldsForTableFormats() throws IOException {
    Path json = folder.newFile().toPath();
    Result deleted = result(1);
    Json.write(json, deleted);
    assertEquals(deleted, Json.read(json, Result.class));

    reports.remove(Mode.LARDER_PARQUET);
    Json.write(json, result(0));
    String added = ",\\s+\"(deletedPercent|driverMillis|fallbacks|tableFormat)\" : [\\w.]+";
    Files.writeString(json, Files.readString(json).replaceAll(added, ""));
    Result earlier = Json.read(json, Result.class);
    assertEquals(result(0).setup(), earlier.setup());
    assertNull(earlier.modes().get(Mode.STOCK).queries().get("q").driverMillis());
  }

  private FormatCost.OfQuery cost() throws IOException {
    return result(0).tableFormat().queries().get("q");
  }

  private Result result(double deleted) throws IOException {
    DataSet data = new DataSet(Suite.TPCDS, "/data", 1, DataFormat.ICEBERG, deleted);
    Workload workload =
        new Workload(
            SparkVersion.SPARK_4_1, data, Source.LOCAL, null, 2, 4, "4g", false, false, true);
    Schedule schedule = new Schedule(0, 1, 0, 1, false, 1, 0);
    Setup setup =
        new Setup(
            workload, List.of(), List.of(), List.of(), schedule, "1g", null, Map.of(), List.of(),
            false, true, null);
    return Result.of(setup, List.of(new Query("q", "")), reports, Map.of());
  }

  private static ScanFigures scans(long fallbacks, String... operators) {
    return new ScanFigures(List.of(operators), 1, 3, 0, 0, 0, 0, fallbacks);
  }

  private static JobReport report(String cell, double millis, double driver, ScanFigures scans) {
    List<Execution> runs =
        List.of(
            new Execution("q", new Round(Phase.TIMED, null), millis, driver, 0, 0, 0, 0, 0, scans),
            new Execution(
                "q", new Round(Phase.COLD, "cold"), 1000, driver, 100, 0, 0, 0, 0, scans));
    Answer answer = new Answer(List.of(List.of(cell)), List.of(), List.of(), false);
    return new JobReport(
        "4.1",
        "3.4",
        runs,
        Map.of("q", List.of(answer)),
        Map.of(),
        new MemoryUse(0, 0, 0, 0, 0),
        0,
        1,
        List.of(),
        0);
  }
}
