package dev.larder.internal.cli.benchmark;

import dev.larder.internal.cli.terminal.TextTable;
import dev.larder.internal.report.FormatCost;
import dev.larder.internal.report.Result;
import dev.larder.internal.report.Units;
import java.util.ArrayList;
import java.util.List;

/** The part of the report that compares Larder on a table format with Larder on plain Parquet. */
record FormatCostText(Result result, FormatCost cost) {
  String text() {
    TextTable table = new TextTable();
    table.add(
        "query",
        "stock driver",
        "larder driver",
        "planning",
        "warm/Parquet",
        "less planning",
        "cold/stock",
        "from the cache");
    cost.queries()
        .forEach(
            (name, query) -> {
              List<String> row = new ArrayList<>(List.of(name));
              row.add(Units.millis(query.stockExtraDriverMillis()));
              row.add(Units.millis(query.larderExtraDriverMillis()));
              row.add(Units.millis(query.formatPlanningMillis()));
              row.addAll(cells(query.ratios()));
              row.add(query.servedFromCache() ? "all" : "NOT ALL");
              table.add(row);
            });
    List<String> means = new ArrayList<>(List.of("geo. mean", "", "", ""));
    means.addAll(cells(cost.geometricMean()));
    table.add(means);
    return "Larder on "
        + result.setup().workload().data().format().title()
        + ": the driver's ms beyond those on plain Parquet, and ratios of times\n"
        + table;
  }

  private static List<String> cells(FormatCost.Ratios ratios) {
    return List.of(
        Units.times(ratios.warmVersusParquet()),
        Units.times(ratios.warmLessPlanningVersusParquet()),
        Units.times(ratios.coldVersusStock()));
  }
}
