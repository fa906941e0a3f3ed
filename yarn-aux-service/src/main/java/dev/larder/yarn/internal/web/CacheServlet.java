package dev.larder.yarn.internal.web;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.status.Accounts;
import java.io.IOException;
import java.util.Objects;
import javax.servlet.http.HttpServlet;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.authorize.AccessControlList;

/**
 * Serves the cache's page, its JSON and evictions to those whom the NodeManager's filters let
 * through.
 */
public final class CacheServlet extends HttpServlet {
  public static final String PATH = "/larder";

  private static final String EVICT = "/evict";
  private static final String JSON = "application/json";
  private static final long serialVersionUID = 1;

  private final transient EvictionRoute evictions = new EvictionRoute();

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    Configuration conf = conf();
    String page = Objects.toString(request.getPathInfo(), "/");
    WebUser user = userOf(request);
    boolean isAdministrator = user.maySeeOthers();
    if (user.name().isEmpty() && !allowsAnonymous(conf)) {
      // This is reached only where the authentication filter does not cover this path.
      response.sendError(HttpServletResponse.SC_UNAUTHORIZED, "Authentication required");
    } else if (!isAdministrator
        && conf.getBoolean("hadoop.security.instrumentation.requires.admin", false)) {
      response.sendError(HttpServletResponse.SC_FORBIDDEN, "This page is for administrators");
    } else if (page.equals(EVICT)) {
      response.setHeader("Allow", "POST");
      response.sendError(HttpServletResponse.SC_METHOD_NOT_ALLOWED, "An eviction must be a POST");
    } else if (!page.equals("/") && !page.equals("/json")) {
      response.sendError(HttpServletResponse.SC_NOT_FOUND);
    } else {
      JsonNode report = Accounts.addNames(ReportBridge.fetch(conf, user.name(), isAdministrator));
      if (report.has("failure")) {
        response.setStatus(HttpServletResponse.SC_SERVICE_UNAVAILABLE);
      }
      if (page.equals("/json")) {
        send(JSON, report.toString(), response);
      } else {
        send("text/html", CachePage.of(report).toString(), response);
      }
    }
  }

  @Override
  protected void doPost(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    if (EVICT.equals(request.getPathInfo())) {
      send(JSON, evictions.answer(conf(), userOf(request), request, response).toString(), response);
    } else {
      response.setHeader("Allow", "GET, HEAD");
      response.sendError(HttpServletResponse.SC_METHOD_NOT_ALLOWED);
    }
  }

  private Configuration conf() {
    return (Configuration) getServletContext().getAttribute("hadoop.conf");
  }

  private WebUser userOf(HttpServletRequest request) {
    return new WebUser(request, (AccessControlList) getServletContext().getAttribute("admins.acl"));
  }

  private static void send(String type, String body, HttpServletResponse response)
      throws IOException {
    response.setContentType(type + "; charset=UTF-8");
    response.setHeader("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'");
    response.getWriter().write(body);
  }

  private static boolean allowsAnonymous(Configuration conf) {
    return conf.getTrimmed("hadoop.http.authentication.type", "simple").equals("simple")
        && conf.getBoolean("hadoop.http.authentication.simple.anonymous.allowed", true);
  }
}
