package dev.larder.spark.internal.semijoin;

import dev.larder.spark.internal.driver.JoinVerdicts.NarrowedSide;
import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.semijoin.ScanEdits.PendingCheck;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression$;
import org.apache.spark.sql.execution.SampleExec;
import org.apache.spark.sql.execution.ScalarSubquery;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SubqueryExec;
import org.apache.spark.sql.execution.joins.BaseJoinExec;
import org.apache.spark.sql.execution.joins.ShuffledJoin;
import org.apache.spark.sql.internal.SQLConf;
import scala.Option;

/**
 * Finds a plan's shuffle joins that may be worth filtering, and the edits that their scans need.
 */
final class JoinFinder {
  /**
   * Spark's cost of opening a file, in bytes, is the measure of a job's overhead. For each core, a
   * filtered side needs so many times those bytes in its files, and one row for so many of them.
   */
  private static final int OPEN_COSTS_PER_CORE = 4;

  private static final int OPEN_BYTES_PER_ROW = 8;

  private final LarderDriver driver;
  private final long overhead;
  private final IdentityHashMap<SparkPlan, ScanEdits> edits = new IdentityHashMap<>();

  private JoinFinder(LarderDriver driver, SQLConf conf) {
    this.driver = driver;
    overhead = conf.filesOpenCostInBytes() * driver.context().defaultParallelism();
  }

  static IdentityHashMap<SparkPlan, ScanEdits> editsOf(
      SparkPlan plan, LarderDriver driver, SQLConf conf) {
    JoinFinder finder = new JoinFinder(driver, conf);
    finder.visit(plan);
    return finder.edits;
  }

  /** Whether an operator would notice that a smaller shuffle is read in other partitions. */
  static boolean noticesPartitions(SparkPlan operator) {
    return operator instanceof SampleExec
        || !Scala.toJava(operator.expressions()).stream().allMatch(Expression::deterministic);
  }

  private void visit(SparkPlan plan) {
    if (noticesPartitions(plan)) {
      return;
    }
    // The join's other condition may fail, as it sees only rows whose keys match.
    if (plan instanceof ShuffledJoin join && KeyOrigins.hasHarmlessKeys(join)) {
      int key = 0;
      while (key < join.leftKeys().size() && !tryKey(join, key)) {
        key++;
      }
    }
    Scala.toJava(plan.children()).forEach(this::visit);
  }

  private boolean tryKey(BaseJoinExec join, int key) {
    List<SparkPlan> sides = Scala.toJava(((SparkPlan) join).children());
    Expression leftKey = Scala.toJava(join.leftKeys()).get(key);
    Expression rightKey = Scala.toJava(join.rightKeys()).get(key);
    KeyedScan left = KeyOrigins.of(sides.get(0), leftKey);
    KeyedScan right = KeyOrigins.of(sides.get(1), rightKey);
    if (left == null || right == null) {
      return false;
    }
    List<NarrowedSide> candidates = new ArrayList<>();
    if (KeyOrigins.dropsUnmatched(join.joinType(), true) && mayPay(right, left)) {
      candidates.add(NarrowedSide.LEFT);
    }
    if (KeyOrigins.dropsUnmatched(join.joinType(), false) && mayPay(left, right)) {
      candidates.add(NarrowedSide.RIGHT);
    }
    if (candidates.isEmpty() || !mayEdit(left) || !mayEdit(right)) {
      return false;
    }
    SharedKeys shared = new SharedKeys();
    KeySearch search =
        new KeySearch(
            driver,
            candidates.contains(NarrowedSide.RIGHT) ? withFixedListing(left) : left,
            candidates.contains(NarrowedSide.LEFT) ? withFixedListing(right) : right,
            candidates,
            overhead / OPEN_BYTES_PER_ROW);
    Expression subquery = subqueryOf(left.key() + " = " + right.key(), shared, search);
    for (NarrowedSide side : candidates) {
      boolean isLeft = side == NarrowedSide.LEFT;
      KeyedScan target = isLeft ? left : right;
      KeyedScan source = isLeft ? right : left;
      editsOf(target).filters.add(new MayMatch(target.key(), subquery, shared, side));
      editsOf(source)
          .checks
          .add(
              new PendingCheck(
                  new WasCollected(source.key(), subquery, shared, side),
                  (isLeft ? leftKey : rightKey).references()));
    }
    return true;
  }

  private boolean mayPay(KeyedScan source, KeyedScan target) {
    return (double) target.scan().sizeInBytes() * target.shuffledShare()
            >= (double) overhead * OPEN_COSTS_PER_CORE
        && source.isFiltered()
        && source.scan().canFixListing();
  }

  private boolean mayEdit(KeyedScan side) {
    return !RepeatedScans.includes(side.scan().node())
        && ScanEdits.canKeepFor(side.scan().node())
        && side.isCached(driver);
  }

  private KeyedScan withFixedListing(KeyedScan side) {
    return side.withFixedListing(editsOf(side));
  }

  private Expression subqueryOf(String description, SharedKeys shared, KeySearch search) {
    ExprId id = NamedExpression$.MODULE$.newExprId();
    SparkPlan keys = new LarderShuffleKeysExec(description, shared, search, driver.context());
    return new ScalarSubquery(new SubqueryExec("larder-keys#" + id.id(), keys, Option.empty()), id);
  }

  private ScanEdits editsOf(KeyedScan side) {
    return edits.computeIfAbsent(side.scan().node(), unused -> new ScanEdits());
  }
}
