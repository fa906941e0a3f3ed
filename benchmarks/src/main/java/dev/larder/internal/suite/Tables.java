package dev.larder.internal.suite;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The names of the suites' tables, and of the columns that the benchmark itself uses. */
public final class Tables {
  public static final String STORE_SALES = "store_sales";

  static final List<String> TPCDS =
      List.of(
          """
      call_center catalog_page catalog_returns catalog_sales customer customer_address \
      customer_demographics date_dim household_demographics income_band inventory item promotion \
      reason ship_mode store store_returns store_sales time_dim warehouse web_page web_returns \
      web_sales web_site"""
              .split(" "));

  static final List<String> TPCH =
      List.of("customer orders lineitem part partsupp supplier nation region".split(" "));

  /** The day of each fact table of TPC-DS. */
  static final Map<String, String> DAYS =
      Map.ofEntries(
          Map.entry("catalog_returns", "cr_returned_date_sk"),
          Map.entry("catalog_sales", "cs_sold_date_sk"),
          Map.entry("inventory", "inv_date_sk"),
          Map.entry("store_returns", "sr_returned_date_sk"),
          Map.entry(STORE_SALES, "ss_sold_date_sk"),
          Map.entry("web_returns", "wr_returned_date_sk"),
          Map.entry("web_sales", "ws_sold_date_sk"));

  /** Each key is one that most queries read anyway, or else one that costs little to read. */
  private static final Map<String, String> KEYS =
      Map.ofEntries(
          Map.entry("catalog_returns", "cr_item_sk"),
          Map.entry("catalog_sales", "cs_item_sk"),
          Map.entry("inventory", "inv_item_sk"),
          Map.entry("store_returns", "sr_item_sk"),
          Map.entry(STORE_SALES, "ss_item_sk"),
          Map.entry("web_returns", "wr_item_sk"),
          Map.entry("web_sales", "ws_item_sk"),
          Map.entry("lineitem", "l_linenumber"),
          Map.entry("orders", "o_orderkey"),
          Map.entry("partsupp", "ps_partkey"),
          Map.entry("events", "status"));

  private Tables() {}

  public static boolean isFact(String table) {
    return KEYS.containsKey(table);
  }

  /**
   * An integer column of a fact table that is never null, never negative and never a partition's
   * column. Returns null for any other table.
   */
  public static @Nullable String keyOf(String table) {
    return KEYS.get(table);
  }
}
