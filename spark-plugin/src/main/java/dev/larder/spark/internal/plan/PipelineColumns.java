package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.column.FlatType;
import dev.larder.spark.internal.column.ScanField;
import dev.larder.spark.internal.predicate.Predicates;
import dev.larder.spark.internal.shim.Scala;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenFallback;
import org.apache.spark.sql.execution.ScalarSubquery;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the columns of a pipeline, and rewrites the operators' expressions in terms of them. A
 * projection makes no columns: its expressions are put in the places where they are used.
 */
final class PipelineColumns {
  /** Projections that build on each other can multiply an expression's size. */
  private static final int MAX_NODES = 1000;

  private final Map<BoundReference, ScanField> fields = new LinkedHashMap<>();
  private final Map<ScanField, BoundReference> byField = new HashMap<>();
  private final boolean hasResults;
  private Map<ExprId, Expression> meanings = new HashMap<>();
  private int count;

  /**
   * Begins with the columns of a scan.
   *
   * @param hasResults whether subqueries have run. If not, null stands for their results
   */
  PipelineColumns(List<Attribute> ofScan, boolean hasResults) {
    this.hasResults = hasResults;
    for (int i = 0; i < ofScan.size(); i++) {
      Attribute column = ofScan.get(i);
      meanings.put(column.exprId(), ofScan(new ScanField(i, List.of()), column.dataType()));
    }
  }

  BoundReference newColumn(DataType type) {
    return new BoundReference(count++, type, true);
  }

  /** Gives an attribute a new column. */
  BoundReference define(Attribute attribute) {
    BoundReference column = newColumn(attribute.dataType());
    meanings.put(attribute.exprId(), column);
    return column;
  }

  /** Makes these attributes the only ones, with these meanings. */
  void project(List<Attribute> attributes, List<Expression> bound) {
    meanings = new HashMap<>();
    for (int i = 0; i < attributes.size(); i++) {
      meanings.put(attributes.get(i).exprId(), bound.get(i));
    }
  }

  /** The field of the scan that an expression is, or null. */
  @Nullable ScanField fieldOf(Expression bound) {
    return bound instanceof BoundReference ? fields.get(bound) : null;
  }

  /** Rewrites an expression of the current attributes. */
  Expression bind(Expression expression) {
    checkSize(expression);
    NotComputable.unless(expression.deterministic(), "an expression is not deterministic");
    Expression bound = Predicates.replace(expression, this::meaning);
    checkSize(bound);
    boolean hasNested = !referencesOf(bound).stream().allMatch(c -> FlatType.isFlat(c.dataType()));
    NotComputable.unless(
        !hasNested || Predicates.everyNode(bound, PipelineColumns::readsAnyVector),
        "a function of a nested column has no generated code");
    return bound;
  }

  /** Like {@link #bind}, for a value that a kernel must give. */
  Expression bindFlat(Expression expression) {
    return requireFlat(bind(expression));
  }

  static Expression requireFlat(Expression value) {
    if (!FlatType.isFlat(value.dataType())) {
      throw new NotComputable("no kernel gives values of type " + value.dataType().typeName());
    }
    return value;
  }

  /** Replaces subqueries by their results, and leaves the attributes. */
  Expression withResults(Expression expression) {
    checkSize(expression);
    return Predicates.replace(
        expression, node -> node instanceof ScalarSubquery ? meaning(node) : null);
  }

  static Set<BoundReference> referencesOf(Expression bound) {
    Set<BoundReference> found = new LinkedHashSet<>();
    Predicates.everyNode(
        bound,
        node -> {
          if (node instanceof BoundReference column) {
            found.add(column);
          }
          return true;
        });
    return found;
  }

  private @Nullable Expression meaning(Expression node) {
    if (node instanceof Attribute attribute) {
      Expression meaning = meanings.get(attribute.exprId());
      NotComputable.unless(meaning != null, "an expression has a column of unknown origin");
      return meaning;
    } else if (node instanceof Alias alias) {
      return Predicates.replace(alias.child(), this::meaning);
    } else if (node instanceof ScalarSubquery subquery) {
      return new Literal(hasResults ? subquery.eval(null) : null, subquery.dataType());
    } else if (node instanceof GetStructField get) {
      Expression struct = Predicates.replace(get.child(), this::meaning);
      ScanField field = fieldOf(struct);
      return field == null
          ? get.withNewChildren(Scala.seq(List.of(struct)))
          : ofScan(field.child(get.ordinal()), get.dataType());
    }
    NotComputable.unless(
        !(node instanceof PlanExpression || node instanceof BoundReference),
        "an expression has a subquery that is not scalar");
    return null;
  }

  private BoundReference ofScan(ScanField field, DataType type) {
    BoundReference column = byField.computeIfAbsent(field, any -> newColumn(type));
    fields.put(column, field);
    return column;
  }

  /**
   * Spark's interpreter cannot read every type from a column vector, and its generated code can.
   */
  private static boolean readsAnyVector(Expression node) {
    return !(node instanceof CodegenFallback) && !(node.dataType() instanceof UserDefinedType);
  }

  private static void checkSize(Expression expression) {
    NotComputable.unless(
        Predicates.haveAtMost(MAX_NODES, List.of(expression)),
        "an expression has more than " + MAX_NODES + " parts");
  }
}
