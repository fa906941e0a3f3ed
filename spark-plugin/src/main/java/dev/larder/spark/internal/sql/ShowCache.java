package dev.larder.spark.internal.sql;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.driver.NodeRequests;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** LARDER SHOW: a row for each of the user's tables on each node, or for some of them. */
record ShowCache(CacheScope scope) implements Statement {
  @Override
  public StructType schema() {
    return new StructType()
        .add("host", DataTypes.StringType)
        .add("path", DataTypes.StringType)
        .add("bytes", DataTypes.LongType)
        .add("entries", DataTypes.LongType)
        .add("index_bytes", DataTypes.LongType)
        .add("last_used", DataTypes.TimestampType);
  }

  @Override
  public List<Row> run(SparkSession spark, LarderDriver driver) throws AnalysisException {
    List<SourcePath> paths = scope.paths(spark);
    List<Row> rows = new ArrayList<>();
    for (NodeRequests.Answer node : driver.nodes().show(paths)) {
      Map<String, JsonNode> tables = new LinkedHashMap<>();
      node.parts().forEach(part -> part.forEach(row -> tables.put(row.path("path").asText(), row)));
      for (JsonNode table : tables.values()) {
        rows.add(
            RowFactory.create(
                node.host(),
                table.path("path").textValue(),
                table.path("bytes").asLong(),
                table.path("entries").asLong(),
                table.path("indexBytes").asLong(),
                Instant.ofEpochSecond(table.path("lastUsed").asLong())));
      }
    }
    return rows;
  }
}
