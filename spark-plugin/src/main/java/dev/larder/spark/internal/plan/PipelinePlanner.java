package dev.larder.spark.internal.plan;

import dev.larder.internal.filter.Condition;
import dev.larder.spark.internal.compute.Pipeline;
import dev.larder.spark.internal.compute.Step;
import dev.larder.spark.internal.metrics.ComputeMetrics;
import dev.larder.spark.internal.predicate.Predicates;
import dev.larder.spark.internal.predicate.ScanFilters;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.execution.ExpandExec;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.apache.spark.sql.execution.joins.BroadcastHashJoinExec;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.jspecify.annotations.Nullable;

/**
 * Turns a chain of Spark's operators into the steps of a pipeline, or throws {@link NotComputable}.
 *
 * <p>The steps evaluate an expression that may fail on the same rows as Spark's generated code.
 * That code puts a projection off until its value is used, so only the topmost projection, all of
 * whose values are used, may have such an expression.
 */
final class PipelinePlanner {
  private final OperatorChain chain;
  private final boolean runs;
  private final PipelineColumns columns;
  private final List<Attribute> dataColumns;
  private final List<Step> steps = new ArrayList<>();

  /** The expressions that are evaluated for rows from fibers, and those that the scan applies. */
  private final List<Expression> evaluated = new ArrayList<>();

  private final List<Expression> demanded = new ArrayList<>();
  private final List<Condition> conditions = new ArrayList<>();

  /** The joins' steps are made last, when it is known which of their columns are used. */
  private final Map<Integer, JoinPlanner> joins = new HashMap<>();

  private List<List<Expression>> arms = List.of();
  private List<Expression> outputs;

  private PipelinePlanner(OperatorChain chain, @Nullable TopN top, boolean runs) {
    this.chain = chain;
    this.runs = runs;
    dataColumns = chain.scan().dataColumns();
    columns = new PipelineColumns(Scala.toJava(chain.scan().node().output()), runs);
    outputs = List.of();
    SparkPlan below = chain.scan().node();
    for (SparkPlan operator : chain.operators()) {
      NotComputable.unless(
          steps.stream().noneMatch(Step.Evaluate.class::isInstance)
              || !OperatorChain.streams(operator),
          "a projection that may fail lies below another operator");
      add(operator, below);
      below = operator;
    }
    if (!(below instanceof BaseAggregateExec)) {
      finishRows(below, top);
    }
    NotComputable.unless(
        usedColumns().stream()
            .map(columns::fieldOf)
            .allMatch(field -> field == null || field.column() < chain.scan().columnsForKernels()),
        "it uses a file's metadata columns");
  }

  /** Plans a chain whose subqueries have finished, or returns null if Spark would refuse it. */
  static @Nullable PipelinePlanner toRun(OperatorChain chain, @Nullable TopN top) {
    PipelinePlanner planner = new PipelinePlanner(chain, top, true);
    return ConstantChecks.pass(planner.evaluated) ? planner : null;
  }

  /** Why kernels cannot run a chain, or null if they can. It starts no job. */
  static @Nullable String whyNot(OperatorChain chain, @Nullable TopN top) {
    try {
      new PipelinePlanner(chain, top, false).checkJoins();
      return null;
    } catch (NotComputable e) {
      return e.getMessage();
    }
  }

  private void checkJoins() {
    Set<BoundReference> used = usedColumns();
    joins.values().forEach(join -> join.check(used));
  }

  private void add(SparkPlan operator, SparkPlan below) {
    if (operator instanceof FilterExec filter) {
      addFilter(filter.condition(), below == chain.scan().node());
    } else if (operator instanceof ProjectExec project) {
      addProjection(project);
    } else if (operator instanceof BroadcastHashJoinExec join) {
      JoinPlanner planner = new JoinPlanner(join, columns);
      evaluated.addAll(planner.keys());
      joins.put(steps.size(), planner);
      if (join.condition().isDefined()) {
        addTest(join.condition().get());
      }
    } else if (operator instanceof ExpandExec expand) {
      arms = Scala.toJava(expand.projections()).stream().map(this::bindAll).toList();
      arms.forEach(this::evaluateIfImpure);
      return;
    } else if (operator instanceof BaseAggregateExec aggregate) {
      addAggregate(aggregate, below);
    }
    SQLMetric rows = Scala.toJavaMap(operator.metrics()).get("numOutputRows");
    if (rows != null) {
      steps.add(new Step.Count(rows));
    }
  }

  /** Tests the conjuncts in the order of Spark's code, but for those that the scan can apply. */
  private void addFilter(Expression condition, boolean isOnScan) {
    List<Expression> first = new ArrayList<>();
    List<Expression> last = new ArrayList<>();
    for (Expression conjunct : Predicates.conjuncts(condition)) {
      Expression constant = columns.withResults(conjunct);
      Condition exact = isOnScan && runs ? ScanFilters.exactly(constant, dataColumns) : null;
      if (exact != null) {
        conditions.add(exact);
        demanded.add(constant);
        steps.add(new Step.Filter(columns.bind(constant), true));
      } else if (!(conjunct instanceof IsNotNull test)) {
        first.add(conjunct);
      } else if (test.child() instanceof Attribute) {
        first.add(0, conjunct);
      } else if (!Purity.isPure(test) && isPutOff(test, condition)) {
        last.add(conjunct);
      } else {
        first.add(conjunct);
      }
    }
    first.forEach(this::addTest);
    last.forEach(this::addTest);
  }

  /** Spark tests last for null what is null whenever one of its operands is. */
  private boolean isPutOff(IsNotNull test, Expression condition) {
    return new FilterExec(condition, chain.scan().node()).isNullIntolerant(test.child());
  }

  private void addTest(Expression predicate) {
    Expression bound = columns.bind(predicate);
    evaluated.add(bound);
    steps.add(new Step.Filter(bound, false));
  }

  private void addProjection(ProjectExec project) {
    List<Expression> values = new ArrayList<>();
    List<Expression> mayFail = new ArrayList<>();
    SharedParts shared = SharedParts.of(project, chain);
    shared.mayFail().forEach(part -> mayFail.add(columns.bind(part)));
    for (NamedExpression output : Scala.toJava(project.projectList())) {
      values.add(columns.bind(shared.in((Expression) output)));
      if (!Purity.isPure((Expression) output)) {
        mayFail.add(values.get(values.size() - 1));
      }
    }
    evaluate(mayFail);
    columns.project(Scala.toJava(project.output()), values);
  }

  private void evaluateIfImpure(List<Expression> arm) {
    evaluate(arm.stream().filter(value -> !Purity.isPure(value)).toList());
  }

  private void evaluate(List<Expression> mayFail) {
    if (!mayFail.isEmpty()) {
      mayFail.forEach(PipelineColumns::requireFlat);
      evaluated.addAll(mayFail);
      steps.add(new Step.Evaluate(mayFail));
    }
  }

  private void addAggregate(BaseAggregateExec aggregate, SparkPlan below) {
    AggregatePlanner planner =
        new AggregatePlanner(
            aggregate, arms.isEmpty() ? List.of(bindAll(below.output())) : arms, columns, chain);
    Step.Aggregate step = planner.plan();
    evaluate(planner.mayFailBeside());
    step.keysOfArms().forEach(evaluated::addAll);
    step.totals().forEach(total -> evaluated.addAll(total.inputs()));
    steps.add(step);
    outputs = planner.outputs();
  }

  private void finishRows(SparkPlan last, @Nullable TopN top) {
    outputs = bindAll(last.output());
    evaluated.addAll(outputs);
    if (top == null) {
      outputs.forEach(PipelineColumns::requireFlat);
    } else {
      Expression key = columns.bind(top.key());
      evaluated.add(key);
      steps.add(new Step.Top(key, top.newBound()));
    }
  }

  private List<Expression> bindAll(scala.collection.Seq<? extends Expression> expressions) {
    return Scala.toJava(expressions).stream().map(columns::bind).toList();
  }

  private Set<BoundReference> usedColumns() {
    Set<BoundReference> used = new LinkedHashSet<>();
    evaluated.forEach(expression -> used.addAll(PipelineColumns.referencesOf(expression)));
    return used;
  }

  /** Tells the scan what is needed of it, and returns the rows, or null if the scan has begun. */
  @Nullable RDD<InternalRow> execute(ComputeMetrics metrics) {
    Set<BoundReference> used = usedColumns();
    List<Step> all = new ArrayList<>();
    for (int i = 0; i < steps.size(); i++) {
      JoinPlanner join = joins.get(i);
      if (join != null) {
        all.add(join.step(used));
      }
      all.add(steps.get(i));
    }
    DemandPlanner demand = new DemandPlanner(columns, dataColumns.size(), all, used);
    if (!chain.scan().state().serve(demand.plan(conditions), demanded)) {
      return null;
    }
    return new Pipeline(demand.sources(), all, outputs, metrics)
        .over(chain.scan().executeForKernels());
  }
}
