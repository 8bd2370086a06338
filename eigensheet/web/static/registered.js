// The LMS that opened this page waits to be told that the registration is over.
"use strict";

document.getElementById("close").addEventListener("click", () => {
  (window.opener ?? window.parent).postMessage({ subject: "org.imsglobal.lti.close" }, "*");
});
