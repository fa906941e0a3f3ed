package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.driver.SettingsReview;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.command.SetCommand;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * Adds a row with a warning to the result of a SET that has no effect on Larder. The result is the
 * one place that a user of any client sees, since a JDBC client gets no log.
 */
public final class SetWarnings extends Rule<LogicalPlan> {
  private final @Nullable LarderDriver driver;

  /** The driver is null in an application in which Larder does not run. */
  public SetWarnings(@Nullable LarderDriver driver) {
    this.driver = driver;
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (driver == null || !(plan instanceof SetCommand set) || set.kv().isEmpty()) {
      return plan;
    }
    String key = set.kv().get()._1();
    Option<String> given = set.kv().get()._2();
    String value = given.isDefined() ? given.get() : Scala.toJavaMap(conf().getAllConfs()).get(key);
    List<String> warnings =
        value == null && SettingsReview.isDeclared(key)
            ? List.of()
            : driver.warnings().review(Map.of(key, Objects.toString(value, "")));
    return warnings.isEmpty()
        ? plan
        : new StatementCommand("SET " + key, new WarnedSet(set, warnings), driver);
  }

  private record WarnedSet(SetCommand set, List<String> warnings) implements Statement {
    @Override
    public StructType schema() {
      return set.schema();
    }

    @Override
    public List<Row> run(SparkSession spark, LarderDriver driver) {
      List<Row> rows = new ArrayList<>(Scala.toJava(set.run(spark)));
      warnings.forEach(warning -> rows.add(RowFactory.create("warning", warning)));
      return rows;
    }
  }
}
