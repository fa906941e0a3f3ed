package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.shim.AnalysisErrors;
import dev.larder.spark.internal.shim.CommandNode;
import dev.larder.spark.internal.shim.Scala;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.types.StructField;

/** A statement as a node of Spark's logical plan. Spark runs it as soon as it is parsed. */
public final class StatementCommand extends CommandNode {
  private final String text;
  private final Statement statement;
  private final LarderDriver driver;
  private final List<Attribute> output = new ArrayList<>();

  StatementCommand(String text, Statement statement, LarderDriver driver) {
    this.driver = driver;
    this.text = text;
    this.statement = statement;
    for (StructField field : statement.schema().fields()) {
      output.add(DataTypeUtils.toAttribute(field));
    }
  }

  @Override
  public scala.collection.immutable.List<Row> run(SparkSession spark) {
    driver.warnings().review(spark.sessionState().conf());
    try {
      String obstacle = driver.connect().obstacle();
      if (obstacle != null) {
        throw AnalysisErrors.of("%s.", obstacle);
      }
      return Scala.seq(statement.run(spark, driver));
    } catch (AnalysisException e) {
      throw Scala.unchecked(e);
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot use the table's index folder: "
              + e.getMessage()
              + ". If the table is read-only, set spark.sql.oap.index.directory.",
          e);
    }
  }

  @Override
  public scala.collection.immutable.List<Attribute> output() {
    return Scala.seq(output);
  }

  @Override
  public String nodeName() {
    return "LarderCommand";
  }

  @Override
  public AttributeSet producedAttributes() {
    return outputSet();
  }

  @Override
  public scala.collection.immutable.List<LogicalPlan> children() {
    return Scala.seq(List.of());
  }

  @Override
  public scala.collection.immutable.List<scala.Enumeration.Value> nodePatterns() {
    return Scala.seq(List.of(TreePattern.COMMAND()));
  }

  @Override
  public Statistics stats() {
    return Statistics.DUMMY();
  }

  @Override
  public LogicalPlan makeCopy(Object[] fields) {
    return this;
  }

  /** Spark's own method would look for a constructor that takes just the product's fields. */
  @Override
  public LogicalPlan clone() {
    return new StatementCommand(text, statement, driver);
  }

  @Override
  public int productArity() {
    return 1;
  }

  @Override
  public Object productElement(int index) {
    return List.of(text).get(index);
  }

  @Override
  public boolean canEqual(Object other) {
    return other instanceof StatementCommand;
  }
}
