package dev.larder.internal.report;

import dev.larder.internal.setup.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A result as an SVG bar chart. Queries differ in length by orders of magnitude, so each has its
 * own scale, on which its slowest mode fills the width.
 */
public final class Chart {
  private static final int WIDTH = 800;
  private static final int LEFT = 140;
  private static final int LONGEST_BAR = 520;
  private static final int TOP = 96;
  private static final int BAR = 14;
  private static final int GAP = 12;
  private static final int LONGEST_LABEL = 18;

  private final Result result;
  private final StringBuilder body = new StringBuilder();
  private int y = TOP;

  private record Bar(Mode mode, double millis, @Nullable Double speedUp) {}

  public Chart(Result result) {
    this.result = result;
    text(16, 26, "font-size='15' font-weight='bold'", "Warm query time (shorter is better)");
    text(16, 46, "fill='#555'", result.description());
    legend();
    List<Bar> means = new ArrayList<>();
    for (Map.Entry<Mode, ModeResult> mode : result.modes().entrySet()) {
      Means mean = mode.getValue().geometricMean();
      if (mean.millis() != null) {
        means.add(new Bar(mode.getKey(), mean.millis(), mean.speedUp()));
      }
    }
    group("geometric mean", "font-weight='bold'", means);
    result.queries().forEach(query -> group(query, "", barsOf(query)));
    text(
        16,
        y + 10,
        "font-size='11' fill='#555'",
        "Medians. Each query has its own scale. The mean leaves out the lookups.");
  }

  public String svg() {
    return String.format(
        Locale.ROOT,
        "<svg xmlns='http://www.w3.org/2000/svg' width='%1$d' height='%2$d' viewBox='0 0 %1$d %2$d'"
            + " font-family='Helvetica, Arial, sans-serif' font-size='12' fill='#222' role='img'>%n"
            + "<title>%3$s</title>%n<rect width='100%%' height='100%%' fill='white'/>%n%4$s</svg>%n",
        WIDTH,
        y + 24,
        escape(result.description()),
        body);
  }

  private List<Bar> barsOf(String query) {
    List<Bar> bars = new ArrayList<>();
    for (Map.Entry<Mode, ModeResult> mode : result.modes().entrySet()) {
      QueryResult figures = mode.getValue().queries().get(query);
      if (figures != null) {
        bars.add(new Bar(mode.getKey(), figures.millis().median(), figures.speedUp()));
      }
    }
    return bars;
  }

  private void legend() {
    int x = 16;
    for (Mode mode : result.modes().keySet()) {
      rectangle(x, 63, BAR - 2, mode);
      text(x + 18, 73, "", name(mode));
      x += 40 + 7 * name(mode).length();
    }
  }

  private void group(String label, String style, List<Bar> bars) {
    if (bars.isEmpty()) {
      return;
    }
    String shown =
        label.length() > LONGEST_LABEL
            ? "…" + label.substring(label.length() - LONGEST_LABEL)
            : label;
    text(LEFT - 10, y + bars.size() * BAR / 2 + 3, "text-anchor='end' " + style, shown);
    double slowest = bars.stream().mapToDouble(Bar::millis).max().orElseThrow();
    for (Bar bar : bars) {
      int length = Math.max(1, (int) Math.round(LONGEST_BAR * bar.millis() / slowest));
      rectangle(LEFT, y, length, bar.mode());
      boolean compared = bar.mode() != Mode.STOCK && bar.speedUp() != null;
      text(
          LEFT + length + 6,
          y + 10,
          "font-size='11' " + style,
          Units.millis(bar.millis()) + " ms" + (compared ? ", " + Units.times(bar.speedUp()) : ""));
      y += BAR;
    }
    y += GAP;
  }

  private void rectangle(int left, int top, int width, Mode mode) {
    body.append(
        String.format(
            Locale.ROOT,
            "<rect x='%d' y='%d' width='%d' height='%d' fill='%s'/>%n",
            left,
            top,
            width,
            BAR - 2,
            colour(mode)));
  }

  private void text(int left, int baseline, String style, String content) {
    body.append(
        String.format(
            Locale.ROOT,
            "<text x='%d' y='%d' %s>%s</text>%n",
            left,
            baseline,
            style,
            escape(content)));
  }

  private static String name(Mode mode) {
    return switch (mode) {
      case STOCK -> "Stock Spark";
      case LARDER -> "Larder";
      case RAW -> "Larder, raw bytes";
      case INDEX -> "Larder with indexes";
      case COMET -> "Comet";
      case LIMIT -> "Limit: stock Spark on 0.1% of the largest table";
      case STOCK_PARQUET -> "Stock Spark on plain Parquet";
      case LARDER_PARQUET -> "Larder on plain Parquet";
    };
  }

  /** Colours that stay apart for colour-blind readers. */
  private static String colour(Mode mode) {
    return switch (mode) {
      case STOCK -> "#8c8c8c";
      case LARDER -> "#0072b2";
      case RAW -> "#56b4e9";
      case INDEX -> "#009e73";
      case COMET -> "#e69f00";
      case LIMIT -> "#d4d4d4";
      case STOCK_PARQUET -> "#4d4d4d";
      case LARDER_PARQUET -> "#cc79a7";
    };
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }
}
