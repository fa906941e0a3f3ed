package dev.larder.internal.cli.benchmark;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.cli.terminal.TextTable;
import dev.larder.internal.compare.Agreement;
import dev.larder.internal.report.CacheUse;
import dev.larder.internal.report.Means;
import dev.larder.internal.report.ModeResult;
import dev.larder.internal.report.NewApplications;
import dev.larder.internal.report.QueryResult;
import dev.larder.internal.report.Result;
import dev.larder.internal.report.Timings;
import dev.larder.internal.report.Units;
import dev.larder.internal.setup.Mode;
import dev.larder.internal.setup.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A result as tables for the terminal. */
record TextReport(Result result) {
  String text() {
    StringBuilder text = new StringBuilder(result.description()).append('\n');
    if (!result.setup().takeTurns() && result.modes().size() > 1) {
      text.append("The modes ran one after another, and did not take turns.\n");
    }
    if (result.setup().reusedStock() != null) {
      text.append("Stock Spark's figures are from an earlier run: ");
      text.append(result.setup().reusedStock()).append('\n');
    }
    text.append("\nWarm: median ms (least-most), and the speed-up over stock Spark\n");
    text.append(warmTimes());
    for (Map.Entry<Mode, ModeResult> mode : result.modes().entrySet()) {
      if (mode.getKey().hasLarder()) {
        text.append("\nMode ").append(mode.getKey());
        text.append(
            " against an empty cache (ms, and the change from stock with the fill), and its reads\n");
        text.append(larderRuns(mode.getValue()))
            .append('\n')
            .append(larderSummary(mode.getValue()));
        if (result.setup().workload().source() != Source.LOCAL) {
          text.append("\nRequests to the source, and their bytes\n");
          text.append(new TrafficText(result.modes().get(Mode.STOCK), mode.getValue()).table());
        }
        mode.getValue().indexBuilds().forEach(build -> text.append(build.describe()).append('\n'));
      }
    }
    if (result.tableFormat() != null) {
      text.append('\n').append(new FormatCostText(result, result.tableFormat()).text());
    }
    if (result.setup().schedule().newApplications() > 0) {
      text.append("\nA new application on the warm cache: each query once, by geometric mean\n");
      text.append(newApplications());
    }
    text.append("\nScan time and memory\n").append(resources());
    result.problems().forEach(problem -> text.append("\nPROBLEM: ").append(problem).append('\n'));
    return text.toString();
  }

  private TextTable warmTimes() {
    TextTable table = new TextTable();
    List<String> header = new ArrayList<>(List.of("query"));
    List<String> means = new ArrayList<>(List.of("geo. mean"));
    result
        .modes()
        .forEach(
            (mode, figures) -> {
              Means mean = figures.geometricMean();
              header.addAll(cells(mode, mode.toString(), "", "", "rows"));
              means.addAll(
                  cells(mode, Units.millis(mean.millis()), "", Units.times(mean.speedUp()), ""));
            });
    table.add(header);
    for (String query : result.queries()) {
      List<String> row = new ArrayList<>(List.of(query));
      result
          .modes()
          .forEach((mode, figures) -> row.addAll(cells(mode, figures.queries().get(query))));
      table.add(row);
    }
    table.add(means);
    return table;
  }

  private static List<String> cells(Mode mode, @Nullable QueryResult query) {
    if (query == null) {
      return cells(mode, Agreement.FAILED.toString(), "", "", "");
    }
    Timings time = query.millis();
    return cells(
        mode,
        Units.millis(time.median()),
        "(" + Units.millis(time.min()) + "-" + Units.millis(time.max()) + ")",
        Units.times(query.speedUp()),
        query.rows() == null ? Units.NONE : query.rows().verdict().toString());
  }

  private static List<String> cells(
      Mode mode, String median, String range, String speedUp, String rows) {
    return switch (mode) {
      case STOCK -> List.of(median, range);
      case LIMIT -> List.of(median, range, speedUp);
      case LARDER, RAW, INDEX, COMET, STOCK_PARQUET, LARDER_PARQUET ->
          List.of(median, range, speedUp, rows);
    };
  }

  private TextTable larderRuns(ModeResult larder) {
    ModeResult stock = result.modes().get(Mode.STOCK);
    TextTable table = new TextTable();
    table.add(
        "query",
        "fresh JVM",
        "",
        "fill",
        "warm JVM",
        "",
        "fill",
        "stock reads",
        "warm reads",
        "hits",
        "misses");
    for (Map.Entry<String, QueryResult> entry : larder.queries().entrySet()) {
      QueryResult query = entry.getValue();
      QueryResult baseline = stock == null ? null : stock.queries().get(entry.getKey());
      List<String> row = new ArrayList<>(List.of(entry.getKey()));
      row.addAll(coldCells(query.first()));
      row.addAll(coldCells(query.cold()));
      row.add(Units.bytes(baseline == null ? null : baseline.sourceBytes()));
      row.add(Units.bytes(query.sourceBytes()));
      row.add(Long.toString(query.lastScans().hits()));
      row.add(Long.toString(query.lastScans().misses()));
      table.add(row);
    }
    Means mean = larder.geometricMean();
    table.add(
        "geo. mean",
        "",
        Units.change(mean.firstVersusStock()),
        "",
        "",
        Units.change(mean.coldVersusStock()));
    return table;
  }

  private static List<String> coldCells(QueryResult.@Nullable Cold run) {
    return run == null
        ? List.of(Units.NONE, "", "")
        : List.of(
            Units.millis(run.millis()),
            Units.change(run.timeVersusStock()),
            Units.millis(run.fillMillis()));
  }

  private String larderSummary(ModeResult larder) {
    CacheUse cache = requireNonNull(larder.cache());
    String text =
        "Hit rate "
            + Units.percent(cache.hitRate())
            + " with a cache of "
            + result.setup().cacheSize()
            + ". Cached "
            + Units.bytes(cache.cachedBytes());
    if (cache.sizeVersusParquet() != null) {
      text +=
          ", "
              + Units.times(cache.sizeVersusParquet())
              + " the same columns in Parquet ("
              + Units.bytes(cache.parquetBytes())
              + ")";
    }
    text += ".\n";
    if (result.modes().containsKey(Mode.STOCK)) {
      Means mean = larder.geometricMean();
      text += "Warm speed-up by geometric mean: " + Units.times(mean.speedUp()) + " over stock";
      text +=
          mean.speedUpOverComet() == null
              ? ".\n"
              : ", " + Units.times(mean.speedUpOverComet()) + " over Comet.\n";
      text += "Over 10% slower than stock in the median: " + listed(larder.slowerThanStock());
      text +=
          "Of those, slower in every round: "
              + listed(
                  larder.queries().entrySet().stream()
                      .filter(entry -> entry.getValue().slowerBeyondNoise())
                      .map(Map.Entry::getKey)
                      .toList());
    }
    return text;
  }

  private static String listed(List<String> queries) {
    return (queries.isEmpty() ? "none" : String.join(", ", queries)) + ".\n";
  }

  private TextTable newApplications() {
    TextTable table = new TextTable();
    table.add(
        "mode",
        "ms",
        "over stock",
        "over Comet",
        "start-up ms",
        "reads",
        "hits",
        "misses",
        "from the cache");
    result
        .modes()
        .forEach(
            (mode, figures) -> {
              NewApplications runs = requireNonNull(figures.newApplications());
              List<String> row =
                  new ArrayList<>(
                      List.of(
                          mode.toString(),
                          Units.millis(runs.millis()),
                          Units.times(runs.speedUp()),
                          Units.times(runs.speedUpOverComet()),
                          Units.millis(runs.startMillis()),
                          Units.bytes(runs.sourceBytes())));
              if (mode.hasLarder()) {
                row.add(Long.toString(runs.hits()));
                row.add(Long.toString(runs.misses()));
                row.add(runs.servedFromCache() ? "all" : "NOT ALL");
              }
              table.add(row);
            });
    return table;
  }

  private TextTable resources() {
    TextTable table = new TextTable();
    table.add(
        "mode",
        "scan ms",
        "heap after GC",
        "live at end",
        "direct",
        "off-heap RSS",
        "extra/task",
        "scans");
    result
        .modes()
        .forEach(
            (mode, figures) ->
                table.add(
                    mode.toString(),
                    Units.millis(figures.scanMillis()),
                    Units.bytes(figures.memory().peakHeapAfterGc()),
                    Units.bytes(figures.memory().liveHeapAtEnd()),
                    Units.bytes(figures.memory().peakDirect()),
                    Units.bytes(figures.memory().peakResidentOffHeap()),
                    mode == Mode.STOCK ? "" : Units.bytes(figures.extraBytesPerTask()),
                    figures.queries().values().stream()
                        .flatMap(query -> query.lastScans().operators().stream())
                        .distinct()
                        .collect(Collectors.joining(", "))));
    return table;
  }
}
