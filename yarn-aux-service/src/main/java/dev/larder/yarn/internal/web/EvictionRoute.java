package dev.larder.yarn.internal.web;

import static javax.servlet.http.HttpServletResponse.SC_BAD_REQUEST;
import static javax.servlet.http.HttpServletResponse.SC_FORBIDDEN;
import static javax.servlet.http.HttpServletResponse.SC_REQUEST_ENTITY_TOO_LARGE;
import static javax.servlet.http.HttpServletResponse.SC_SERVICE_UNAVAILABLE;
import static javax.servlet.http.HttpServletResponse.SC_UNSUPPORTED_MEDIA_TYPE;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.larder.internal.client.EvictionRequest;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import org.apache.hadoop.conf.Configuration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Answers {@code POST /larder/evict}. No web page can make a browser send such a request: a form
 * cannot send JSON, and a script's request carries an {@code Origin}, which is refused even where
 * Hadoop's CORS filter would allow it.
 */
final class EvictionRoute {
  private static final Logger LOG = LoggerFactory.getLogger(EvictionRoute.class);
  private static final int MAX_BODY_BYTES = 256 << 10;

  /** An eviction holds a thread of the NodeManager's web server and one of the cache's. */
  private static final int MAX_RUNNING = 2;

  private static final int TOO_MANY_REQUESTS = 429;
  private static final ObjectMapper JSON =
      new ObjectMapper()
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private final Semaphore running = new Semaphore(MAX_RUNNING);

  /** A request that evicts nothing, with its HTTP status. */
  private static final class Refused extends Exception {
    private static final long serialVersionUID = 1;
    private final int status;

    Refused(int status, String reason) {
      super(reason);
      this.status = status;
    }
  }

  /** Sets the response's status, and returns its body. */
  JsonNode answer(
      Configuration conf, WebUser user, HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    try {
      checkSender(conf, request, user);
      return evict(conf, user, read(request));
    } catch (Refused e) {
      response.setStatus(e.status);
      return JSON.createObjectNode().put("failure", e.getMessage());
    }
  }

  private static void checkSender(Configuration conf, HttpServletRequest request, WebUser user)
      throws Refused {
    if (request.getHeader("Origin") != null) {
      throw new Refused(SC_FORBIDDEN, "A web page may not evict. Use 'larder evict --cluster'");
    } else if (!Objects.toString(request.getContentType(), "")
        .matches("(?i)application/json\\s*(;.*)?")) {
      throw new Refused(SC_UNSUPPORTED_MEDIA_TYPE, "Send JSON, as Content-Type: application/json");
    } else if (!user.isAuthenticated()) {
      throw new Refused(
          SC_FORBIDDEN,
          "An anonymous or static web user may not evict. Authenticate, with user.name or Kerberos");
    } else if (user.isUnprovenOnSecureCluster(conf)) {
      throw new Refused(
          SC_FORBIDDEN,
          "The cluster uses Kerberos, but this web server takes any name on trust. Set"
              + " hadoop.http.authentication.type to kerberos, or run 'larder evict' on the node");
    }
  }

  private static EvictionRequest read(HttpServletRequest request) throws IOException, Refused {
    byte[] body = request.getInputStream().readNBytes(MAX_BODY_BYTES + 1);
    if (body.length > MAX_BODY_BYTES) {
      throw new Refused(
          SC_REQUEST_ENTITY_TOO_LARGE,
          "The request has more than " + MAX_BODY_BYTES + " bytes. Send fewer paths at a time");
    }
    try {
      JsonNode json = JSON.readTree(body);
      return EvictionRequest.fromJson(json == null ? JSON.createObjectNode() : json);
    } catch (JsonProcessingException e) {
      throw new Refused(SC_BAD_REQUEST, "The request is not JSON: " + e.getOriginalMessage());
    } catch (IllegalArgumentException e) {
      throw new Refused(SC_BAD_REQUEST, String.valueOf(e.getMessage()));
    }
  }

  private JsonNode evict(Configuration conf, WebUser user, EvictionRequest wanted)
      throws IOException, Refused {
    boolean isAdministrator = user.mayEvictForOthers();
    if (!isAdministrator && wanted.user() != null && !user.name().equals(wanted.user())) {
      throw new Refused(
          SC_FORBIDDEN,
          user.name()
              + " may not evict the entries of other users. Run this as the NodeManager's user, or"
              + " as one whom yarn.admin.acl names; its default of * names nobody");
    } else if (!running.tryAcquire()) {
      throw new Refused(
          TOO_MANY_REQUESTS, MAX_RUNNING + " evictions are running already. Try again later");
    }
    try {
      JsonNode result = ReportBridge.evict(conf, user.name(), isAdministrator, wanted);
      if (result.has("failure")) {
        throw new Refused(SC_SERVICE_UNAVAILABLE, result.path("failure").asText());
      }
      LOG.info("Larder evicted {} for a request on the web: {}", wanted.toJson(), result);
      return result;
    } finally {
      running.release();
    }
  }
}
