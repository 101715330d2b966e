;;; cdi-eglot.el --- cdi-lint beside rust-analyzer, for Eglot  -*- lexical-binding: t -*-

;;; Commentary:

;; Eglot talks to one server for each buffer, so the two run behind the
;; multiplexer `rass' (pip install rassumfrassum).  Load this file from your
;; init file.  The server runs `cargo metadata', which obeys the workspace and
;; may write Cargo.lock, unless `eglot-workspace-configuration' has
;; (:cdi (:locked t)).

;;; Code:

(require 'eglot)

(add-to-list 'eglot-server-programs
             '(((rust-mode :language-id "rust") (rust-ts-mode :language-id "rust"))
               "rass" "--" "rust-analyzer" "--" "cdi-lint" "server"))

(provide 'cdi-eglot)
;;; cdi-eglot.el ends here
