package dev.larder.spark.sequences;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * A query that differs from the one before it in one small way, as an analyst's do. What is
 * remembered under too short a key shows only in such pairs.
 *
 * @param fallible the place in {@link #FALLIBLE} of a conjunct that comes first, or -1
 * @param join the kind of join on {@code refund}, or empty
 */
record Query(
    String table,
    List<String> conjuncts,
    int fallible,
    String join,
    List<String> columns,
    Shape shape) {
  /** Under ANSI rules each fails on some rows. Each query has at most one, so one error. */
  private static final List<String> FALLIBLE =
      List.of(
          "CAST(amount AS INT) > 0",
          "10 div divisor >= 0",
          "element_at(array(1, 2), divisor + 1) > 0");

  private static final List<String> JOINS =
      List.of("INNER", "LEFT", "LEFT SEMI", "LEFT ANTI", "FULL");

  enum Shape {
    CHECKSUM,
    GROUPED,
    LIMIT
  }

  static Query first(Table table) {
    return new Query(table.name, List.of(), -1, "", List.of("id", "refund"), Shape.CHECKSUM);
  }

  Query next(Table in, Random random) {
    List<String> filter = new ArrayList<>(conjuncts);
    int choice = random.nextInt(20);
    if (choice < 11) {
      if (filter.isEmpty() || (choice < 6 && filter.size() < 3)) {
        filter.add(random.nextInt(filter.size() + 1), in.conjunct(random));
      } else {
        filter.remove(random.nextInt(filter.size()));
      }
      return new Query(table, filter, fallible, join, columns, shape);
    } else if (choice < 15) {
      // A join whose other side comes out empty may be cancelled before or after it fails.
      String other = join.equals("INNER") ? "LEFT" : join.isEmpty() ? "INNER" : "";
      return new Query(
          table,
          filter,
          -1,
          choice == 14 ? Table.any(JOINS, random) : other,
          columns,
          Shape.CHECKSUM);
    } else if (choice < 17) {
      return new Query(
          table, filter, random.nextInt(FALLIBLE.size() + 1) - 1, "", columns, Shape.CHECKSUM);
    } else if (choice < 19) {
      return new Query(table, filter, fallible, join, in.someColumns(random), shape);
    }
    return new Query(table, filter, -1, "", columns, Table.any(List.of(Shape.values()), random));
  }

  String sql() {
    return sql(
        Stream.concat(
                FALLIBLE.stream().skip(Math.max(0, fallible)).limit(fallible < 0 ? 0 : 1),
                conjuncts.stream())
            .toList());
  }

  /** The same, but it evaluates what can fail only on the rows that pass all the rest. */
  String guardedSql() {
    return fallible < 0 || conjuncts.isEmpty()
        ? sql()
        : sql(
            List.of(
                "if(%s, %s, false)"
                    .formatted(String.join(" AND ", conjuncts), FALLIBLE.get(fallible))));
  }

  private String sql(List<String> filter) {
    String values = String.join(", ", columns);
    String from =
        table
            + (join.isEmpty()
                ? ""
                : " "
                    + join
                    + " JOIN (SELECT int(id) AS wanted FROM range(0, 9, 2)) ON refund = wanted")
            + (filter.isEmpty() ? "" : " WHERE " + String.join(" AND ", filter));
    return switch (shape) {
      case CHECKSUM -> "SELECT count(*), sum(hash(%s)) FROM %s".formatted(values, from);
      case GROUPED ->
          "SELECT day, count(*), sum(hash(%s)) FROM %s GROUP BY day".formatted(values, from);
      case LIMIT -> "SELECT %s FROM %s LIMIT 3".formatted(values, from);
    };
  }
}
