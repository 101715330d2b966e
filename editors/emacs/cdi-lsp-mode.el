;;; cdi-lsp-mode.el --- cdi-lint beside rust-analyzer, for lsp-mode  -*- lexical-binding: t -*-

;;; Commentary:

;; Load this file from your init file.  The server is an add-on, so it runs
;; beside whichever server lsp-mode chooses for a buffer.  It runs
;; `cargo metadata', which obeys the workspace and may write Cargo.lock.

;;; Code:

(require 'lsp-mode)

(defcustom cdi-profile ""
  "The descriptor profiles to show, between commas.
When empty, all of them are checked."
  :type 'string
  :safe #'stringp
  :group 'lsp-mode)

(defcustom cdi-features []
  "The Cargo features to turn on."
  :type 'lsp-string-vector
  :group 'lsp-mode)

(defcustom cdi-locked nil
  "Whether Cargo has to leave Cargo.lock as it is."
  :type 'boolean
  :safe #'booleanp
  :group 'lsp-mode)

(defun cdi--settings ()
  "The settings, as the server takes them."
  (list :profile cdi-profile :features cdi-features
        :locked (lsp-json-bool cdi-locked)))

(defun cdi-select-profile (profile)
  "Show the wiring under PROFILE, or under every profile if it is empty."
  (interactive "sProfile: ")
  (setq cdi-profile profile)
  (with-lsp-workspace (lsp-find-workspace 'cdi (buffer-file-name))
    (lsp-notify "workspace/didChangeConfiguration"
                (list :settings (list :cdi (cdi--settings))))))

(defun cdi--serves-p (file _mode)
  "Whether FILE is Rust source or a descriptor."
  (string-match-p "\\(\\.rs\\|/beans\\.\\(toml\\|xml\\)\\)\\'" file))

(defun cdi--show-users (command)
  "List the users of the bean whose code lens has COMMAND."
  (goto-char (lsp--position-to-point (elt (lsp-get command :arguments) 1)))
  (lsp-find-references t))

(lsp-register-client
 (make-lsp-client
  :server-id 'cdi
  :add-on? t
  :new-connection (lsp-stdio-connection '("cdi-lint" "server"))
  :activation-fn #'cdi--serves-p
  :initialization-options #'cdi--settings
  :action-handlers (lsp-ht ("cdi.showUsers" #'cdi--show-users))))

(provide 'cdi-lsp-mode)
;;; cdi-lsp-mode.el ends here
