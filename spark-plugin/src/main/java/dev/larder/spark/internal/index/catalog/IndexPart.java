package dev.larder.spark.internal.index.catalog;

import dev.larder.spark.internal.index.tree.KeyStatistics;
import dev.larder.spark.internal.index.tree.PageRef;
import dev.larder.spark.internal.source.SourceVersion;
import java.io.Serializable;
import java.util.HexFormat;

/**
 * The index of one version of one data file.
 *
 * @param file as {@link TableRoot#nameOf} gives it
 * @param version as {@link SourceVersion#portableText} gives it
 * @param reading how the values were decoded, as {@link DecodingKey} gives it
 * @param zone the time zone of the JVM that decoded them, or empty if no value depends on the JVM
 *     or the task that reads it
 * @param folder the name of the build's folder
 * @param id random, and the name of the part's file
 */
public record IndexPart(
    String file,
    String version,
    String reading,
    String zone,
    String folder,
    long id,
    PageRef root,
    KeyStatistics statistics)
    implements Serializable {

  public static String fileName(long id) {
    return "_" + HexFormat.of().toHexDigits(id);
  }

  /** Whether a listing gives no sign that the file has changed. Only the source can tell. */
  public boolean mayBeOf(long length, long modified) {
    return version.startsWith(length + "/" + modified + "/")
        || version.startsWith(length + "/" + SourceVersion.wholeSeconds(modified) + "/");
  }
}
