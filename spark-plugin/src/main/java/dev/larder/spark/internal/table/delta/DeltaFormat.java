package dev.larder.spark.internal.table.delta;

import dev.larder.spark.internal.shim.Reflection;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.stock.FormatVariant;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.datasources.FileFormat;
import org.apache.spark.sql.execution.datasources.FileIndex;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Recognises Delta's file format, and says how it reads a scan's columns. */
public final class DeltaFormat {
  /** In a scan of files with deletion vectors, the column on which Spark drops the deleted rows. */
  static final String DELETED = "__delta_internal_is_row_deleted";

  static final String PACKAGE = "org.apache.spark.sql.delta.";

  private static final String FORMAT = PACKAGE + "DeltaParquetFileFormat";
  private static final Pattern KNOWN_VERSIONS = Pattern.compile("(3\\.3|4\\.\\d+)\\..*");

  /** Options that give access to the files or choose among them. A new token changes no value. */
  private static final Pattern NOT_FOR_DECODING =
      Pattern.compile(
          "(?is)(option\\.)?d?fs\\..*|(version|timestamp)AsOf|readChange(Feed|Data)"
              + "|(starting|ending)(Version|Timestamp)");

  private DeltaFormat() {}

  /** Whether a file format is Delta's, or a subclass of it. */
  public static boolean matches(FileFormat format) {
    return Reflection.isA(format, FORMAT);
  }

  /** Why a scan in Delta's format must be left to Delta, or null if it need not be. */
  public static @Nullable String whyUnsupported(FileSourceScanExec scan) {
    FileFormat format = scan.relation().fileFormat();
    if (!format.getClass().getName().equals(FORMAT)) {
      return format.getClass().getSimpleName() + " may read Delta's files in its own way";
    }
    try {
      String whyNot = whyUnknown(versionOf(format));
      if (whyNot != null) {
        return whyNot;
      }
      variantOf(scan);
      return (Boolean) Reflection.call(format, "optimizationsEnabled")
          ? null
          : "Delta counts the rows from each file's start, since"
              + " spark.databricks.delta.deletionVectors.useMetadataRowIndex is false";
    } catch (Exception | LinkageError e) {
      return "this release of Delta does not read as Larder expects (" + e + ")";
    }
  }

  static @Nullable String whyUnknown(String version) {
    return KNOWN_VERSIONS.matcher(version).matches()
        ? null
        : "Larder knows Delta 3.3 and 4.x, and this is Delta " + version;
  }

  /** Delta's reader of a scan, with the columns under the names that they have in the files. */
  public static FormatVariant variantOf(FileSourceScanExec scan) {
    FileFormat format = scan.relation().fileFormat();
    return new FormatVariant(
        format,
        "Delta " + versionOf(format),
        (StructType) Reflection.call(format, "prepareSchemaForRead", scan.requiredSchema()));
  }

  public static boolean isWithheld(String option) {
    return NOT_FOR_DECODING.matcher(option).matches();
  }

  /** Whether a column is the one that marks deleted rows. A filter on it lets no reader skip. */
  public static boolean marksDeletes(String column) {
    return column.equals(DELETED);
  }

  /** Whether a predicate is one of those by which Spark drops a Delta table's deleted rows. */
  public static boolean dropsDeleted(Expression predicate) {
    List<Attribute> columns = Scala.toJava(predicate.references());
    return columns.size() == 1 && marksDeletes(columns.get(0).name());
  }

  /** Whether a listing is Delta's of one version of a table, which no statement can refresh. */
  public static boolean isPinned(FileIndex listing) {
    return listing.getClass().getName().equals(PACKAGE + "stats.PreparedDeltaFileIndex");
  }

  private static String versionOf(FileFormat format) {
    return (String) Reflection.call(Reflection.scalaObject(format, "io.delta.package"), "VERSION");
  }
}
