package dev.larder.internal.suite;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.math.BigDecimal;
import java.util.Objects;

/**
 * One generated copy of a suite's tables. Those of TPC-DS are at {@code
 * <root>/sf<scale>/<format>/<table>}. Any other suite has a folder of its own in the root, since
 * two suites may have a table of the same name.
 *
 * @param root a Hadoop URI or an absolute path
 * @param deletedPercent the share of the fact tables' rows that deletion vectors mark. Each share
 *     has a folder of its own, such as {@code delta-deleted-1}.
 */
public record DataSet(
    Suite suite, String root, double scale, DataFormat format, double deletedPercent) {
  /** Accepts the result of an earlier release, which names no suite. */
  public DataSet {
    suite = Objects.requireNonNullElse(suite, Suite.TPCDS);
  }

  public DataSet(Suite suite, String root, double scale, DataFormat format) {
    this(suite, root, scale, format, 0);
  }

  @JsonIgnore
  public boolean isLocal() {
    return root.startsWith("/");
  }

  public String folder() {
    String own = suite.isTpcds() ? "" : suite + "/";
    String deleted = deletedPercent > 0 ? "-deleted-" + deletedText() : "";
    return root
        + (root.endsWith("/") ? "" : "/")
        + own
        + "sf"
        + scaleText()
        + "/"
        + format
        + deleted;
  }

  public String table(String name) {
    return folder() + "/" + name;
  }

  /**
   * The path of the file that marks a table as unfinished while it is written. Renaming a finished
   * table into place would not do, since that is not atomic on an object store.
   */
  public String unfinishedMarker(String table) {
    return folder() + "/_unfinished_" + table;
  }

  public String scaleText() {
    return scaleText(scale);
  }

  public String deletedText() {
    return scaleText(deletedPercent);
  }

  public static String scaleText(double scale) {
    return BigDecimal.valueOf(scale).stripTrailingZeros().toPlainString();
  }

  /** The same tables in another format, with all their rows. */
  public DataSet in(DataFormat other) {
    return new DataSet(suite, root, scale, other);
  }

  public DataSet at(String otherRoot) {
    return new DataSet(suite, otherRoot, scale, format, deletedPercent);
  }
}
