package dev.larder.spark.internal.semijoin;

import dev.larder.internal.filter.Condition;
import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.plan.LarderScan;
import dev.larder.spark.internal.plan.ScanRule;
import dev.larder.spark.internal.predicate.Predicates;
import dev.larder.spark.internal.predicate.ScanColumn;
import dev.larder.spark.internal.predicate.ScanFilters;
import dev.larder.spark.internal.shim.Scala;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;

/**
 * The scan that one side of a shuffle join gets a key from.
 *
 * @param keyIndex the key's position among the scan's columns
 * @param joinsBeforeShuffle how many broadcast joins may discard its rows before they are shuffled
 */
record KeyedScan(JoinedScan scan, int keyIndex, int joinsBeforeShuffle) {
  /** Guesses at the share of rows that pass a broadcast join, and a filter that is not sampled. */
  private static final double JOIN_SHARE = 0.2;

  private static final double FILTER_SHARE = 0.5;

  Attribute key() {
    return columns().get(keyIndex);
  }

  /** Whether Larder reads the scan through fibers. */
  boolean isCached(LarderDriver driver) {
    return ScanRule.beforeStages(driver).apply(scan.node()) instanceof LarderScan served
        && served.cachesFibers();
  }

  /** Whether the keys that a job would collect may be far fewer than those of the whole table. */
  boolean isFiltered() {
    return choosesPartitions()
        || !compile(constant(scan.dataFilters()).filter(KeyedScan::choosesValues)).isEmpty();
  }

  boolean choosesPartitions() {
    return scan.choosesPartitions();
  }

  /** Conditions that every row passes which reaches the join and may match. */
  List<Condition> conditions() {
    return compile(Stream.concat(constant(scan.dataFilters()), Stream.of(new IsNotNull(key()))));
  }

  /** The key and the columns that the conditions may test. */
  List<Integer> columnsToRead() {
    Stream<Attribute> tested =
        constant(scan.dataFilters())
            .filter(this::compiles)
            .flatMap(filter -> Scala.<Attribute>toJava(filter.references()).stream());
    return Stream.concat(Stream.of(key()), tested)
        .map(column -> ScanColumn.indexOf(column, columns()))
        .filter(index -> index >= 0)
        .distinct()
        .toList();
  }

  /** A guess at the share of the rows that pass the conditions which goes on to the shuffle. */
  double shuffledShare() {
    long unsampled =
        scan.dataFilters().stream()
            .filter(filter -> choosesValues(filter) && !(isConstant(filter) && compiles(filter)))
            .count();
    return Math.pow(JOIN_SHARE, joinsBeforeShuffle) * Math.pow(FILTER_SHARE, (double) unsampled);
  }

  KeyedScan withFixedListing(ScanEdits edits) {
    return new KeyedScan(scan.withFixedListing(edits), keyIndex, joinsBeforeShuffle);
  }

  private List<Attribute> columns() {
    return scan.columns();
  }

  private boolean compiles(Expression filter) {
    return !compile(Stream.of(filter)).isEmpty();
  }

  private List<Condition> compile(Stream<Expression> filters) {
    return ScanFilters.of(columns(), List.of(), filters.toList(), List.of()).optional();
  }

  static Stream<Expression> constant(List<Expression> filters) {
    return filters.stream().filter(KeyedScan::isConstant);
  }

  static boolean isConstant(Expression filter) {
    return Predicates.everyNode(filter, node -> !(node instanceof PlanExpression));
  }

  static boolean choosesValues(Expression filter) {
    return !(filter instanceof IsNotNull);
  }
}
