package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.index.catalog.Definition;
import dev.larder.spark.internal.index.catalog.KnownIndexes;
import dev.larder.spark.internal.index.catalog.TableRoot;
import dev.larder.spark.internal.shim.Scala;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.catalog.SessionCatalog;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.Option;

/** Looks for an index by its name alone, among the tables that a session is likely to mean. */
final class IndexSearch {
  private static final Logger LOG = LoggerFactory.getLogger(IndexSearch.class);

  /** No further table is looked at after this time. */
  private static final Duration TIME_LIMIT = Duration.ofSeconds(3);

  private final SparkSession spark;
  private final LarderDriver driver;
  private final SessionCatalog catalog;
  private final Set<String> names = new TreeSet<>();
  private boolean isComplete = true;

  IndexSearch(SparkSession spark, LarderDriver driver) {
    this.spark = spark;
    this.driver = driver;
    catalog = spark.sessionState().catalog();
  }

  /** Looks at the indexes that statements have met, then at views and the current database. */
  boolean finds(String name) {
    String wanted = Definition.fold(name);
    names.addAll(driver.indexNames());
    if (names.contains(wanted)) {
      return true;
    }
    long deadline = System.nanoTime() + TIME_LIMIT.toNanos();
    for (TableIdentifier table : tables()) {
      if (System.nanoTime() - deadline > 0) {
        isComplete = false;
        break;
      }
      try {
        addIndexesOf(table);
      } catch (Exception e) {
        LOG.debug("Larder cannot look for indexes on {}", table, e);
      }
      if (names.contains(wanted)) {
        return true;
      }
    }
    return false;
  }

  /** The names that the search has seen. */
  Set<String> names() {
    return names;
  }

  /** Where it has looked, in words. */
  String searched() {
    return "%sthe session's views and the tables of `%s`"
        .formatted(isComplete ? "" : "some of ", catalog.getCurrentDatabase());
  }

  private List<TableIdentifier> tables() {
    List<TableIdentifier> tables = new ArrayList<>(Scala.toJava(catalog.listLocalTempViews("*")));
    try {
      tables.addAll(Scala.toJava(catalog.listTables(catalog.getCurrentDatabase(), "*", false)));
    } catch (Exception e) {
      isComplete = false;
      LOG.debug("Larder cannot list the tables", e);
    }
    return tables;
  }

  /** A catalog table is not resolved, which could list all its files. */
  private void addIndexesOf(TableIdentifier table) throws Exception {
    TableRoot root = null;
    if (table.database().isDefined()) {
      Option<URI> location = catalog.getTableMetadata(table).storage().locationUri();
      root = location.isDefined() ? new TableRoot(new Path(location.get())) : null;
    } else if (new TableReference(List.of(table.table()), List.of(), null).resolve(spark)
            instanceof LogicalRelation leaf
        && leaf.relation() instanceof HadoopFsRelation files) {
      root = TableRoot.of(files, leaf.catalogTable());
    }
    KnownIndexes.Found found =
        root == null
            ? null
            : driver
                .indexes()
                .at(
                    root.indexFolder(spark.sessionState().conf()),
                    () -> spark.sessionState().newHadoopConf());
    if (found != null) {
      found.indexes().forEach(index -> names.add(Definition.fold(index.name())));
    }
  }
}
