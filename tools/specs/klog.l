/* The klog of Kubernetes, which has the layout of glog
 *
 *   I0305 09:12:44.120000       1 kubelet.go:88] "Pod started" pod="default/shop" */
%include <glog>
%option ignore-ansi

%%
^{RECORD}               return KLOG;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
