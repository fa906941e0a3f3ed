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
import dev.larder.internal.objectstore.StoreSpeed;
import dev.larder.internal.report.Chart;
import dev.larder.internal.report.Means;
import dev.larder.internal.report.ModeResult;
import dev.larder.internal.report.NewApplications;
import dev.larder.internal.report.QueryResult;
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
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Checks the arithmetic on made-up measurements. */
public class ResultTest {
  private static final List<Query> QUERIES =
      Stream.of("q1", "q<2>", "point").map(name -> new Query(name, "")).toList();

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void theMeanIsGeometricOverMediansAndLeavesOutLookups() throws IOException {
    ModeResult larder = result("1").modes().get(Mode.LARDER);
    assertEquals(2, larder.queries().get("q1").speedUp(), 1e-9);
    assertEquals(8, larder.queries().get("q<2>").speedUp(), 1e-9);
    assertEquals(4, larder.geometricMean().speedUp(), 1e-9);
    assertEquals(0.75, larder.cache().hitRate(), 1e-9);
    assertNull("a cache that missed holds only a part", larder.cache().sizeVersusParquet());
  }

  @Test
  public void aFirstRoundWithItsFillIsComparedWithStocksFirst() throws IOException {
    Means means = result("1").modes().get(Mode.LARDER).geometricMean();
    assertEquals(1.1, means.firstVersusStock(), 1e-9);
  }

  @Test
  public void onlyASlowDownBeyondTheSpreadIsFlagged() throws IOException {
    Map<String, QueryResult> queries = result("1").modes().get(Mode.LARDER).queries();
    assertTrue(queries.get("point").slowerBeyondNoise());
    assertFalse(queries.get("q1").slowerBeyondNoise());
  }

  @Test
  public void theReportGivesTheSpeedUpOverCometAndTheSlowerQueries() throws IOException {
    Result result = result("1");
    assertEquals(3, result.modes().get(Mode.LARDER).geometricMean().speedUpOverComet(), 1e-9);
    assertEquals(List.of("q1", "point"), result.modes().get(Mode.COMET).slowerThanStock());
    String text = new TextReport(result).text();
    assertTrue(text, text.contains("4.00x over stock, 3.00x over Comet."));
    assertTrue(text, text.contains("slower than stock in the median: point."));
  }

  @Test
  public void aNewApplicationIsComparedWithTheOtherModesNewApplications() throws IOException {
    NewApplications larder = result("1").modes().get(Mode.LARDER).newApplications();
    assertEquals(3, larder.speedUp(), 1e-9);
    assertEquals(2, larder.speedUpOverComet(), 1e-9);
    assertTrue(larder.servedFromCache());
  }

  @Test
  public void aNewApplicationThatMissesOrDiffersIsReported() throws IOException {
    Result result = result("1", newApplication("2", 300, 5, 1));
    assertTrue(new TextReport(result).text().contains("NOT ALL"));
    assertEquals(
        "a new application of larder differs from stock in q1: expected [1], got [2]",
        result.problems().get(0));
  }

  @Test
  public void differentRowsAreProblems() throws IOException {
    assertEquals(List.of(), result("1").problems());
    assertEquals(
        "larder differs from stock in q1: expected [1], got [2]", result("2").problems().get(0));
  }

  @Test
  public void everyOutputSaysThatTheStoreIsSimulated() throws Exception {
    Result result = result("1");
    Path json = folder.newFile().toPath();
    Json.write(json, result);
    assertEquals(result, Json.read(json, Result.class));
    assertTrue(Files.readString(json).contains("SIMULATED"));
    assertTrue(new TextReport(result).text().contains("SIMULATED"));
    Path svg = Files.writeString(folder.newFile().toPath(), new Chart(result).svg());
    String chartText =
        javax.xml.parsers.DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(svg.toFile())
            .getDocumentElement()
            .getTextContent();
    assertTrue(chartText.contains("SIMULATED") && chartText.contains("q<2>"));
  }

  private static Result result(String larderCell) throws IOException {
    return result(larderCell, newApplication("1", 300, 5, 0));
  }

  private static Result result(String larderCell, JobReport larderAgain) throws IOException {
    DataSet data = new DataSet(Suite.TPCDS, "/data", 1, DataFormat.PARQUET);
    Workload workload =
        new Workload(
            SparkVersion.SPARK_4_1,
            data,
            Source.OBJECT_STORE,
            new StoreSpeed(30, 100),
            2,
            4,
            "4g",
            false,
            false,
            true);
    Schedule schedule = new Schedule(1, 3, 1, 3, true, 0, 1);
    Setup setup =
        new Setup(
            workload, List.of(), List.of(), List.of(), schedule, "1g", null, Map.of(), List.of(),
            false, false, null);
    return Result.of(
        setup,
        QUERIES,
        Map.of(
            Mode.STOCK,
            report("1", 1000, 200, 800, 10),
            Mode.LARDER,
            report(larderCell, 1100, 100, 100, 100),
            Mode.COMET,
            report("1", 1000, 300, 300, 12)),
        Map.of(
            Mode.STOCK, List.of(newApplication("1", 900, 0, 0)),
            Mode.COMET, List.of(newApplication("1", 600, 0, 0)),
            Mode.LARDER, List.of(larderAgain)));
  }

  private static JobReport newApplication(String cell, double millis, long hits, long misses) {
    ScanFigures scans = new ScanFigures(List.of("Scan"), 1, hits, misses, 0, 0, 0, 0);
    Round round = new Round(Phase.NEW_APPLICATION, null);
    return report(
        cell,
        QUERIES.stream()
            .map(query -> new Execution(query.name(), round, millis, null, 0, 0, 0, 0, 0, scans))
            .toList());
  }

  private static JobReport report(String cell, double first, double... medians) {
    List<Execution> runs = new ArrayList<>();
    ScanFigures scans = new ScanFigures(List.of("Scan"), 1, 3, 1, 0, 0, 0, 0);
    for (int i = 0; i < medians.length; i++) {
      String name = QUERIES.get(i).name();
      // What a first run takes beyond a second is spent on its fill.
      runs.add(
          new Execution(
              name, new Round(Phase.FIRST, "first"), 1000, null, first - 1000, 0, 0, 0, 0, scans));
      for (double factor : new double[] {5, 1, 0.9}) {
        runs.add(
            new Execution(
                name,
                new Round(Phase.TIMED, null),
                factor * medians[i],
                null,
                0,
                0,
                0,
                0,
                0,
                scans));
      }
    }
    return report(cell, runs);
  }

  private static JobReport report(String cell, List<Execution> runs) {
    Map<String, List<Answer>> answers = new HashMap<>();
    Answer answer = new Answer(List.of(List.of(cell)), List.of(), List.of(), false);
    QUERIES.forEach(query -> answers.put(query.name(), List.of(answer)));
    return new JobReport(
        "4.1", "3.4", runs, answers, Map.of(), new MemoryUse(0, 0, 0, 0, 0), 0, 1, List.of(), 0);
  }
}
