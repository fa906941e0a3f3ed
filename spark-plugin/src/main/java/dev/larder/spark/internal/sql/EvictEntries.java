package dev.larder.spark.internal.sql;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.driver.NodeRequests;
import dev.larder.spark.internal.shim.AnalysisErrors;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** LARDER EVICT: removes some or all of the user's entries, with a row for each node. */
record EvictEntries(CacheScope scope) implements Statement {
  @Override
  public StructType schema() {
    return new StructType()
        .add("host", DataTypes.StringType)
        .add("bytes", DataTypes.LongType)
        .add("entries", DataTypes.LongType)
        .add("complete", DataTypes.BooleanType);
  }

  @Override
  public List<Row> run(SparkSession spark, LarderDriver driver) throws AnalysisException {
    List<SourcePath> paths = scope.paths(spark);
    List<Row> rows = new ArrayList<>();
    for (NodeRequests.Answer node : driver.nodes().evict(paths)) {
      long bytes = 0;
      long entries = 0;
      boolean complete = true;
      for (JsonNode part : node.parts()) {
        bytes += part.path("bytes").asLong();
        entries += part.path("entries").asLong();
        complete &= part.path("complete").asBoolean();
      }
      rows.add(RowFactory.create(node.host(), bytes, entries, complete));
    }
    for (SourcePath path : paths) {
      // A folder's name may have a star, so only a search that finds nothing shows the mistake.
      if (path.toString().contains("*") && rows.stream().allMatch(row -> row.getLong(2) == 0)) {
        throw AnalysisErrors.of(
            "Nothing is cached under %s, and wildcards are not expanded. Name a folder, which"
                + " covers all that is below it.",
            path);
      }
    }
    return rows;
  }
}
