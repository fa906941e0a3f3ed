package dev.larder.spark.internal.plan;

import dev.larder.internal.aggregate.GroupTable;
import dev.larder.spark.internal.column.FlatType;
import dev.larder.spark.internal.column.Physical;
import dev.larder.spark.internal.compute.SparkGroupOrder;
import dev.larder.spark.internal.compute.Step;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;
import org.apache.spark.sql.catalyst.expressions.aggregate.Average;
import org.apache.spark.sql.catalyst.expressions.aggregate.Count;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.catalyst.expressions.aggregate.Partial$;
import org.apache.spark.sql.catalyst.expressions.aggregate.Sum;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.apache.spark.sql.execution.aggregate.HashAggregateExec;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.LongType;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * Turns Spark's partial aggregate into a step and the fields of Spark's buffer. Functions share
 * their totals, so a sum and an average of one column add it up once.
 */
final class AggregatePlanner {
  private static final Literal ONE = new Literal(1L, DataTypes.LongType);
  private static final Literal ZERO = new Literal(0L, DataTypes.LongType);

  private final BaseAggregateExec aggregate;
  private final PipelineColumns columns;
  private final boolean isGenerated;
  private final SharedParts shared;

  /** For each arm, the meanings of the aggregate's input attributes. */
  private final List<List<Expression>> arms;

  private final Map<List<Object>, Step.Total> totals = new LinkedHashMap<>();
  private final List<Expression> outputs = new ArrayList<>();

  AggregatePlanner(
      BaseAggregateExec aggregate,
      List<List<Expression>> arms,
      PipelineColumns columns,
      OperatorChain chain) {
    this.aggregate = aggregate;
    this.arms = arms;
    this.columns = columns;
    isGenerated = chain.isGenerated();
    shared = SharedParts.of(aggregate, chain);
  }

  /** Whether a node is the first of the aggregates that Spark makes of a GROUP BY. */
  static boolean isPartial(SparkPlan node) {
    return node instanceof BaseAggregateExec aggregate
        && aggregate.requiredChildDistributionExpressions().isEmpty()
        && Scala.toJava(aggregate.aggregateExpressions()).stream()
            .allMatch(function -> function.mode() instanceof Partial$);
  }

  /** The fields of the aggregate's rows, once it has been planned. */
  List<Expression> outputs() {
    return outputs;
  }

  /** What Spark evaluates for every row and may fail on, but for the planned totals' inputs. */
  List<Expression> mayFailBeside() {
    Set<Expression> rest = new LinkedHashSet<>();
    shared.mayFail().forEach(part -> rest.addAll(inArms(part)));
    for (Step.Total total : totals.values()) {
      for (Expression input : total.inputs()) {
        rest.remove(input);
        if (input instanceof Cast cast) {
          rest.remove(cast.child());
        }
      }
    }
    return List.copyOf(rest);
  }

  Step.Aggregate plan() {
    List<NamedExpression> grouping = Scala.toJava(aggregate.groupingExpressions());
    NotComputable.unless(grouping.size() <= GroupTable.MAX_COLUMNS, "it has more than 64 keys");
    List<List<Expression>> keysOfArms = new ArrayList<>();
    arms.forEach(arm -> keysOfArms.add(new ArrayList<>()));
    List<BoundReference> keys = new ArrayList<>();
    List<Attribute> layout = new ArrayList<>();
    for (NamedExpression key : grouping) {
      List<Expression> values = inArms(requireComparable((Expression) key));
      for (int arm = 0; arm < arms.size(); arm++) {
        keysOfArms.get(arm).add(values.get(arm));
      }
      keys.add(columns.newColumn(((Expression) key).dataType()));
      layout.add(key.toAttribute());
    }
    outputs.addAll(keys);
    for (AggregateExpression call : Scala.toJava(aggregate.aggregateExpressions())) {
      outputs.addAll(bufferOf(call));
      layout.addAll(Scala.toJava(call.aggregateFunction().inputAggBufferAttributes()));
    }
    checkLayout(layout, keys.size());
    checkOrder(keysOfArms);
    return new Step.Aggregate(
        keysOfArms,
        keys,
        List.copyOf(totals.values()),
        outputs.size() - keys.size(),
        !keys.isEmpty() && usesSmallMap(),
        Scala.toJavaMap(((SparkPlan) aggregate).metrics()).get("peakMemory"));
  }

  private Expression conditionOf(AggregateExpression call) {
    Expression condition = call.filter().get();
    return isGenerated ? condition : shared.in(condition);
  }

  private List<Expression> bufferOf(AggregateExpression call) {
    AggregateFunction function = call.aggregateFunction();
    List<Expression> arguments =
        Scala.toJava(function.children()).stream().map(shared::in).toList();
    List<AttributeReference> buffer = Scala.toJava(function.aggBufferAttributes());
    UnaryOperator<Expression> filtered =
        value ->
            call.filter().isEmpty()
                ? value
                : new If(conditionOf(call), value, new Literal(null, value.dataType()));
    if (function instanceof Count) {
      return List.of(count(filtered.apply(counted(arguments))));
    } else if (function instanceof Min || function instanceof Max) {
      Step.TotalKind kind = function instanceof Min ? Step.TotalKind.MIN : Step.TotalKind.MAX;
      return List.of(total(kind, filtered.apply(requireComparable(arguments.get(0))), null));
    } else if (!(function instanceof Sum || function instanceof Average)) {
      throw new NotComputable("there is no kernel for " + function.prettyName());
    }
    DataType type = buffer.get(0).dataType();
    boolean isDecimal = type instanceof DecimalType;
    NotComputable.unless(
        isDecimal || type instanceof DoubleType || (type instanceof LongType && buffer.size() == 1),
        "there is no kernel for this kind of " + function.prettyName());
    Expression value = filtered.apply(arguments.get(0));
    // Without keys, generated code holds the sum in a variable, which has no limit.
    boolean isStrict =
        isDecimal
            && aggregate instanceof HashAggregateExec
            && (!isGenerated || aggregate.groupingExpressions().nonEmpty());
    Expression sum =
        total(
            isStrict ? Step.TotalKind.STRICT_SUM : Step.TotalKind.SUM,
            value.dataType().equals(type) ? value : new Cast(value, type, Option.empty()),
            type instanceof LongType ? additionOf((Sum) function) : null);
    Expression count = count(value);
    if (function instanceof Average) {
      return List.of(sum, count);
    }
    Expression isEmpty = new EqualTo(count, ZERO);
    return isDecimal
        ? List.of(sum, isEmpty)
        : List.of(new If(isEmpty, new Literal(null, type), sum));
  }

  /** A value that is null where one of a count's arguments is. Spark skips those that cannot be. */
  private static Expression counted(List<Expression> arguments) {
    List<Expression> nullable = arguments.stream().filter(Expression::nullable).toList();
    if (nullable.size() == 1 && FlatType.isFlat(nullable.get(0).dataType())) {
      return nullable.get(0);
    }
    return nullable.stream()
        .<Expression>map(IsNull::new)
        .reduce(Or::new)
        .<Expression>map(anyNull -> new If(anyNull, new Literal(null, DataTypes.LongType), ONE))
        .orElse(ONE);
  }

  private Expression count(Expression value) {
    return total(value == ONE ? Step.TotalKind.ROWS : Step.TotalKind.VALUES, value, null);
  }

  private Expression total(Step.TotalKind kind, Expression value, @Nullable Expression addition) {
    List<Expression> inputs = inArms(value);
    boolean counts = kind == Step.TotalKind.ROWS || kind == Step.TotalKind.VALUES;
    DataType type = counts ? DataTypes.LongType : value.dataType();
    return totals
        .computeIfAbsent(
            Arrays.asList(kind, inputs, addition),
            any -> new Step.Total(kind, inputs, columns.newColumn(type), addition))
        .column();
  }

  /** The addition in a sum's own update, applied to two longs. */
  private static Expression additionOf(Sum sum) {
    Expression add = sum.updateExpressions().head().find(Add.class::isInstance).get();
    return add.withNewChildren(
        Scala.seq(
            List.of(
                new BoundReference(0, DataTypes.LongType, false),
                new BoundReference(1, DataTypes.LongType, false))));
  }

  private List<Expression> inArms(Expression value) {
    List<Attribute> inputs = Scala.toJava(((SparkPlan) aggregate).children().head().output());
    List<Expression> bound = new ArrayList<>();
    for (List<Expression> arm : arms) {
      columns.project(inputs, arm);
      bound.add(columns.bindFlat(value));
    }
    return bound;
  }

  private static Expression requireComparable(Expression value) {
    if (!FlatType.isComparable(value.dataType())) {
      throw new NotComputable(
          "no kernel compares values of type " + value.dataType().simpleString());
    }
    return value;
  }

  private void checkLayout(List<Attribute> layout, int keys) {
    List<NamedExpression> results = Scala.toJava(aggregate.resultExpressions());
    boolean isAsExpected = results.size() == layout.size() && outputs.size() == layout.size();
    for (int i = 0; isAsExpected && i < layout.size(); i++) {
      isAsExpected =
          results.get(i) instanceof Attribute result
              && result.dataType().equals(outputs.get(i).dataType())
              && (i >= keys || result.exprId().equals(layout.get(i).exprId()));
    }
    NotComputable.unless(isAsExpected, "its buffer is not laid out as Larder expects");
  }

  /** Doubles must be added in Spark's order, here and in the aggregates above. */
  private void checkOrder(List<List<Expression>> keysOfArms) {
    boolean sumsDoubles = totals.values().stream().anyMatch(Step.Total::dependsOnOrder);
    List<Expression> keys = keysOfArms.get(0);
    NotComputable.unless(
        !sumsDoubles || keys.isEmpty() || aggregate instanceof HashAggregateExec,
        "Spark sorts the rows before it sums their doubles");
    if (arms.size() == 1) {
      return;
    }
    NotComputable.unless(
        keys.stream().noneMatch(key -> FlatType.of(key.dataType()).order().isFloating()),
        "it expands rows by floating-point keys");
    NotComputable.unless(
        IntStream.range(0, keys.size())
            .anyMatch(
                key ->
                    keysOfArms.stream()
                            .map(arm -> arm.get(key))
                            .filter(Literal.class::isInstance)
                            .distinct()
                            .count()
                        == arms.size()),
        "its expanded rows may share a group");
  }

  /** Whether Spark would put groups in its small hash map first. */
  private boolean usesSmallMap() {
    SQLConf conf = ((SparkPlan) aggregate).conf();
    int keys = aggregate.groupingExpressions().size();
    return isGenerated
        && aggregate instanceof HashAggregateExec
        && conf.enableTwoLevelAggMap()
        && conf.fastHashAggregateRowMaxCapacityBit() == SparkGroupOrder.CAPACITY_BITS
        && outputs.stream().noneMatch(field -> field.dataType() instanceof BinaryType)
        && outputs.stream()
            .skip(keys)
            .noneMatch(field -> Physical.of(field.dataType()) == Physical.WIDE_DECIMAL);
  }
}
