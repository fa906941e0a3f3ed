package dev.larder.spark.internal.semijoin;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.predicate.Predicates;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.package$;
import org.apache.spark.sql.catalyst.plans.QueryPlan$;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.ReturnAnswer;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Marks the scans that a query makes more than once. Spark may share an exchange or a subquery
 * above such scans, or need two to be equal for dynamic pruning, so they are left as they are. This
 * is a strategy that plans nothing: only here are a query and its subqueries seen together.
 */
public final class RepeatedScans extends SparkStrategy {
  private static final Logger LOG = LoggerFactory.getLogger(RepeatedScans.class);
  private static final TreeNodeTag<Boolean> REPEATED = new TreeNodeTag<>("larder.repeated");

  /** Null if Larder does not run in the session's application. */
  private final @Nullable LarderDriver driver;

  /** A relation, and the projections and filters that are planned with it, from the top down. */
  private record Occurrence(LogicalPlan relation, List<LogicalPlan> above) {}

  public RepeatedScans(@Nullable LarderDriver driver) {
    this.driver = driver;
  }

  static boolean includes(SparkPlan scan) {
    return scan.logicalLink().isEmpty()
        || scan.logicalLink().get().getTagValue(REPEATED).isDefined();
  }

  @Override
  public scala.collection.immutable.List<SparkPlan> apply(LogicalPlan plan) {
    if (plan instanceof ReturnAnswer && driver != null && ShuffleJoinRule.isOn(plan.conf())) {
      try {
        Map<Object, List<Occurrence>> byFiles = new HashMap<>();
        find(plan, List.of(), byFiles);
        byFiles.values().stream().filter(all -> all.size() > 1).forEach(RepeatedScans::mark);
      } catch (RuntimeException | LinkageError e) {
        LOG.warn("Larder cannot tell which scans a query repeats", e);
      }
    }
    return Scala.seq(List.of());
  }

  private static void find(
      LogicalPlan plan, List<LogicalPlan> above, Map<Object, List<Occurrence>> byFiles) {
    Object table = tableOf(plan);
    if (table != null) {
      byFiles.computeIfAbsent(table, unused -> new ArrayList<>()).add(new Occurrence(plan, above));
    }
    List<LogicalPlan> chain =
        plan instanceof Project || plan instanceof Filter
            ? Stream.concat(above.stream(), Stream.of(plan)).toList()
            : List.of();
    Scala.toJava(plan.children()).forEach(child -> find(child, chain, byFiles));
    Scala.toJava(plan.subqueries()).forEach(subquery -> find(subquery, List.of(), byFiles));
  }

  /** What all the scans of one table have in common, or null if a node is no scan. */
  private static @Nullable Object tableOf(LogicalPlan plan) {
    if (plan instanceof LogicalRelation leaf && leaf.relation() instanceof HadoopFsRelation files) {
      return files.location();
    }
    return plan instanceof DataSourceV2ScanRelation leaf ? leaf.relation().table().name() : null;
  }

  private static void mark(List<Occurrence> ofOneTable) {
    for (List<Occurrence> alike :
        ofOneTable.stream().collect(Collectors.groupingBy(RepeatedScans::rowsOf)).values()) {
      if (alike.size() > 1) {
        for (Occurrence scan : alike) {
          // A relation in a subquery may belong to a view, which must not keep the mark.
          List<LogicalPlan> nodes = scan.above.isEmpty() ? List.of(scan.relation) : scan.above;
          nodes.forEach(node -> node.setTagValue(REPEATED, true));
        }
      }
    }
  }

  /** A scan's columns and filters, but for those with subqueries, which Spark may yet remove. */
  private static Set<Expression> rowsOf(Occurrence scan) {
    List<Expression> parts = new ArrayList<>();
    LogicalPlan relation = scan.relation;
    for (LogicalPlan node : scan.above) {
      if (node instanceof Filter filter) {
        parts.addAll(Predicates.conjuncts(filter.condition()));
      }
      parts.addAll(Scala.<Attribute>toJava(node.references().intersect(relation.outputSet())));
    }
    if (scan.above.stream().noneMatch(Project.class::isInstance)) {
      parts.addAll(Scala.toJava(relation.output()));
    }
    var columns = package$.MODULE$.AttributeSeq(relation.output());
    return parts.stream()
        .filter(KeyedScan::isConstant)
        .map(part -> QueryPlan$.MODULE$.normalizeExpressions(part, columns))
        .collect(Collectors.toSet());
  }
}
