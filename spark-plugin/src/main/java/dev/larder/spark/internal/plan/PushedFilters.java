package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.predicate.KeyTest;
import dev.larder.spark.internal.predicate.Predicates;
import dev.larder.spark.internal.predicate.ScanColumn;
import dev.larder.spark.internal.predicate.ScanFilters;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BinaryComparison;
import org.apache.spark.sql.catalyst.expressions.BloomFilterMightContain;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.StringPredicate;
import org.apache.spark.sql.catalyst.expressions.XxHash64;
import org.apache.spark.sql.execution.ScalarSubquery;
import org.apache.spark.sql.execution.datasources.DataSourceStrategy$;
import org.apache.spark.sql.sources.Filter;
import org.jspecify.annotations.Nullable;

/**
 * The filters by which Spark's reader may skip rows. Which rows it skips depends on a file's pages
 * and statistics, and an operator above may fail on one that it would have skipped. So a scan from
 * the cache drops every row that fails such a filter: the operators then see no row that they would
 * not have seen without Larder.
 *
 * <p>The exception is a scan under a filter that tests the same and cannot fail. That filter drops
 * the rows with no other effect, so the scan does it only where that pays.
 */
final class PushedFilters {
  private final List<Attribute> columns;
  private final List<Expression> all = new ArrayList<>();
  private final List<Expression> required = new ArrayList<>();
  private final List<Expression> optional = new ArrayList<>();

  /** Sorts the filters that a scan's reader is given, whose subqueries have finished. */
  PushedFilters(List<Expression> given, List<Attribute> columns, RowConstraints constraints) {
    this.columns = columns;
    boolean nextCannotFail = constraints.nextFilter().stream().allMatch(PushedFilters::cannotFail);
    List<Expression> others = new ArrayList<>(constraints.predicates());
    for (Expression filter : onDataColumns(given, columns)) {
      Expression constant = withResults(filter);
      if (isPushable(constant)) {
        all.add(constant);
        boolean isTestedAgain = nextCannotFail && contains(constraints.nextFilter(), filter);
        (isTestedAgain ? optional : required).add(constant);
        others.removeIf(filter::semanticEquals);
      }
    }
    optional.addAll(others);
  }

  /** Why only Spark's reader gives the operators above the rows that they need, or null. */
  static @Nullable String whyUnsupported(
      List<Expression> given, List<Attribute> columns, RowConstraints constraints) {
    Expression nondeterministic =
        constraints.nextFilter().stream()
            .filter(conjunct -> !conjunct.deterministic())
            .findFirst()
            .orElse(null);
    if (nondeterministic == null) {
      return null;
    }
    List<Expression> ahead = RowConstraints.beforeNondeterministic(constraints.nextFilter());
    for (Expression filter : onDataColumns(given, columns)) {
      boolean hasSubquery =
          !Predicates.everyNode(filter, node -> !(node instanceof ScalarSubquery));
      if ((hasSubquery || isPushable(filter)) && !contains(ahead, filter)) {
        return "its filter evaluates %s on whichever rows Spark's reader does not skip"
            .formatted(abridged(nondeterministic));
      }
    }
    return null;
  }

  /**
   * The filters that a V2 source may have been given, which its node does not list. Spark tests
   * again those by which a source skips only some rows, in the filter right above the scan.
   */
  static List<Expression> ofV2Scan(RowConstraints constraints) {
    return constraints.nextFilter().stream()
        .filter(filter -> Predicates.everyNode(filter, node -> !(node instanceof PlanExpression)))
        .toList();
  }

  /** The filters by which the reader may skip rows, as a source sees them. */
  List<Filter> forSource() {
    return all.stream()
        .map(filter -> DataSourceStrategy$.MODULE$.translateFilter(filter, true).get())
        .toList();
  }

  /** All the predicates that a wanted row is known to pass. */
  List<Expression> predicates() {
    return Stream.concat(required.stream(), optional.stream()).toList();
  }

  /** Compiles the filters, but for those that the scan applies anyway. */
  ScanFilters compile(List<Expression> applied) {
    return ScanFilters.of(columns, without(required, applied), without(optional, applied), all);
  }

  private static List<Expression> without(List<Expression> filters, List<Expression> applied) {
    return filters.stream()
        .filter(filter -> applied.stream().noneMatch(each -> each == filter || each.equals(filter)))
        .toList();
  }

  private static List<Expression> onDataColumns(List<Expression> given, List<Attribute> columns) {
    return given.stream()
        .filter(
            filter ->
                Scala.<Attribute>toJava(filter.references()).stream()
                    .allMatch(column -> ScanColumn.indexOf(column, columns) >= 0))
        .toList();
  }

  /** Spark 4 pushes a comparison with a subquery down once it has the result. */
  private static Expression withResults(Expression filter) {
    return Predicates.replace(
        filter,
        node ->
            node instanceof ScalarSubquery subquery
                ? new Literal(subquery.eval(null), subquery.dataType())
                : null);
  }

  private static boolean isPushable(Expression filter) {
    return DataSourceStrategy$.MODULE$.translateFilter(filter, true).isDefined();
  }

  private static boolean contains(List<Expression> predicates, Expression wanted) {
    return predicates.stream().anyMatch(wanted::semanticEquals);
  }

  /**
   * Whether a conjunct raises no error. It is far stricter than {@link Purity}, since a mistake
   * here would fail a query.
   */
  private static boolean cannotFail(Expression conjunct) {
    return Predicates.everyNode(
        conjunct,
        node ->
            node instanceof Attribute
                || node instanceof Literal
                || node instanceof ScalarSubquery
                || node instanceof GetStructField
                || node instanceof And
                || node instanceof Or
                || node instanceof Not
                || node instanceof IsNull
                || node instanceof IsNotNull
                || node instanceof BinaryComparison
                || node instanceof In
                || node instanceof InSet
                || node instanceof StringPredicate
                || node instanceof BloomFilterMightContain
                || node instanceof KeyTest
                || node instanceof XxHash64);
  }

  private static String abridged(Expression expression) {
    // Without the columns' numbers, which differ from query to query.
    return expression.toString().replaceAll("#\\d+L?", "").replaceFirst("(?s)(.{60}).+", "$1...");
  }
}
