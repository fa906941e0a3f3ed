package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.index.catalog.Definition;
import dev.larder.spark.internal.shim.AnalysisErrors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import scala.Option;

/** Turns a PARTITION clause into the filters by which Spark lists a table's files. */
final class PartitionFilters {
  private PartitionFilters() {}

  static List<Expression> of(TableReference target, StructType partitions, SQLConf conf)
      throws AnalysisException {
    List<Expression> filters = new ArrayList<>();
    for (Map.Entry<String, Expression> entry : target.partition()) {
      StructField field = Definition.field(partitions, entry.getKey(), conf);
      if (field == null && partitions.isEmpty()) {
        throw AnalysisErrors.of(
            "`%s` is not a partition column of %s, which has none that PARTITION can name. Leave"
                + " the clause out.",
            entry.getKey(), target);
      } else if (field == null) {
        throw AnalysisErrors.of(
            "`%s` is not a partition column of %s, which has %s.",
            entry.getKey(), target, Arrays.toString(partitions.fieldNames()));
      }
      DataType type = field.dataType();
      Object value = null;
      if (entry.getValue() instanceof Literal literal && literal.value() != null) {
        Option<String> zone = Option.apply(conf.sessionLocalTimeZone());
        // By way of text, as Spark reads a folder's name, so that 1.5 is not taken for 1.
        Cast text = new Cast(literal, DataTypes.StringType, zone, EvalMode.TRY());
        value = new Cast(text, type, zone, EvalMode.TRY()).eval(null);
      }
      if (value == null
          && !(entry.getValue() instanceof Literal literal && literal.value() == null)) {
        throw AnalysisErrors.of(
            "%s is not a value of the partition column `%s`, whose type is %s.",
            entry.getValue().sql(), field.name(), type.sql());
      }
      Attribute column = DataTypeUtils.toAttribute(field);
      filters.add(
          value == null ? new IsNull(column) : new EqualTo(column, new Literal(value, type)));
    }
    return filters;
  }
}
