package dev.larder.internal.cli.benchmark;

import dev.larder.internal.cli.terminal.TextTable;
import dev.larder.internal.report.ModeResult;
import dev.larder.internal.report.QueryResult;
import dev.larder.internal.report.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What each query asked of a remote source: on stock Spark, against an empty cache, and warm. */
record TrafficText(@Nullable ModeResult stock, ModeResult larder) {
  TextTable table() {
    TextTable table = new TextTable();
    table.add("query", "stock", "", "cold", "", "warm", "");
    larder
        .queries()
        .forEach(
            (name, warm) -> {
              QueryResult.Cold cold = warm.cold() == null ? warm.first() : warm.cold();
              List<String> row = new ArrayList<>(List.of(name));
              row.addAll(cells(stock == null ? null : stock.queries().get(name)));
              row.addAll(
                  cold == null ? cells(null) : cells(cold.sourceRequests(), cold.sourceBytes()));
              row.addAll(cells(warm));
              table.add(row);
            });
    return table;
  }

  private static List<String> cells(@Nullable QueryResult query) {
    return query == null ? cells(null, null) : cells(query.sourceRequests(), query.sourceBytes());
  }

  private static List<String> cells(@Nullable Long requests, @Nullable Long bytes) {
    return List.of(Objects.toString(requests, Units.NONE), Units.bytes(bytes));
  }
}
